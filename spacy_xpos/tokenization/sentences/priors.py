"""The weights of a model that has seen no text, which are also where learning starts.

They are log odds that a gap ends a sentence, and those that apply to a gap add up. They were set
by hand from how the marks are commonly used, and adjusted on the errors in the `world` benchmark.
"""

import numpy as np

from .gaps import (
    ABBREVIATION,
    AFTER_DOT,
    AFTER_WORD,
    NO_MARK,
    PHRASE_SPACE,
    QUOTED,
    TEMPLATES,
    table_shapes,
)
from .kinds import Kind

_NEXT = (Kind.LOWER, Kind.CAPITAL, Kind.COMMON, Kind.UNCASED, Kind.UNSPACED, Kind.NUMBER)
# For each mark, the odds before each of those kinds of word, and last before anything else.
_ODDS = {
    NO_MARK: (-7, -5, -2, -6, -6, -6, -6),
    ABBREVIATION: (-5, -2, 2, -2, -2, -3, -3),
    PHRASE_SPACE: (-4, -3, -3, -3, -1.5, -3, -3),
    Kind.DOT: (-1, 4, 6, 4, 4, 2, 2),
    Kind.STOP: (4, 6, 6, 6, 6, 5, 4),
    Kind.QUESTION: (-1, 4, 5, 4, 4, 3, 2),
    Kind.ELLIPSIS: (-3, 2, 3, 0.5, 0.5, 0, 0),
    Kind.COLON: (-4, -2, -1, -3, -3, -4, -3),
    Kind.SEMICOLON: (-4, -1, 1, -3, -3, -3, -3),
    Kind.EMOJI: (-2, 1, 2, -1, -1, -1, -1),
    Kind.OTHER: (-4, -3, -1, -3, -3, -4, -4),
}
_OTHER_ODDS = -5  # after a comma, a dash and the like


def prior_tables(words: int) -> list[np.ndarray]:
    """Return the table of each template, for a model with this many words."""
    shapes = zip(TEMPLATES, table_shapes(words), strict=True)
    tables = {template: np.zeros(shape, np.float32) for template, shape in shapes}

    by_next = tables["mark", "next"]
    by_next[:] = _OTHER_ODDS
    for mark, odds in _ODDS.items():
        by_next[mark] = odds[-1]
        by_next[mark, _NEXT] = odds[:-1]

    # A quoted question often goes on with "he said". Only a capital shows that it does not.
    uncased = [Kind.LOWER, Kind.UNCASED, Kind.UNSPACED]
    tables["mark", "closing", "next"][Kind.QUESTION, QUOTED:, uncased] = -4.5
    # A mark with no space after it is inside something, such as a file name or a formula.
    glued = tables["mark", "glued", "next"][:, 1]
    glued[:] = -7
    glued[Kind.STOP] = -2
    glued[Kind.QUESTION, [Kind.CAPITAL, Kind.COMMON, Kind.UNCASED]] = -2
    glued[Kind.DOT, Kind.COMMON] = -3

    before_dot = tables["role", "word", "word_length", "next"][AFTER_DOT]
    # A dot after one capital marks an initial, unless the next word is clearly no name.
    before_dot[[Kind.CAPITAL, Kind.COMMON], 0] = -5
    # After one or two digits it may mark an ordinal, as in the date "3. 9. 2001".
    before_dot[Kind.NUMBER, :2, [Kind.NUMBER, Kind.LOWER]] = -3

    # One word is seldom a sentence, and one number is the label of an item in a list.
    after_pause = tables["role", "word", "before"]
    after_pause[AFTER_DOT, :, 0] = -2
    after_pause[AFTER_DOT, Kind.NUMBER, 0] = -9
    after_pause[AFTER_WORD, :, :2] = -2
    return list(tables.values())

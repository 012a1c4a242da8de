"""A quick proof that most sentences have no end inside them, which spares them the whole model.

Between two plain tokens, a gap's odds cannot exceed a *ceiling*: the sum of the weights that the
two tokens decide, and of the highest that the rest of the text could choose. White space, final
marks, abbreviations, brackets, quotes and dashes are not plain, and have no ceiling.
"""

import numpy as np

from .gaps import AFTER_MARK, AFTER_WORD, NO_MARK, PLAIN, TEMPLATES
from .kinds import HAS_DOT, KIND_BITS, LENGTH_SHIFT, WORD_SHIFT, Kind

_AXES = ("role", "mark", "word", "word_length", "next")
_WORDS = [Kind.LOWER, Kind.CAPITAL, Kind.COMMON, Kind.UNCASED, Kind.NUMBER]
_MARKS = [Kind.COLON, Kind.SEMICOLON, Kind.COMMA, Kind.EMOJI, Kind.OTHER]
_SHAPE_BITS = 2**WORD_SHIFT - 1


class Ceilings:
    def __init__(self, tables: list[np.ndarray]) -> None:
        by_template = dict(zip(TEMPLATES, tables, strict=True))
        word_ids, next_ids = (by_template.pop(("role", x)) for x in ("word_id", "next_id"))
        for_marks = by_template.pop(("mark_id",)).max() + word_ids[AFTER_MARK].max()
        odds = np.sum(np.broadcast_arrays(*map(_highest, by_template.items())), axis=0)
        self._as_word, self._as_next = word_ids[AFTER_WORD].clip(0), next_ids.max(axis=0)

        # [a token's code without its word, the kind of the next token]
        self._pairs = np.full((_SHAPE_BITS + 1, KIND_BITS + 1), np.inf, np.float32)
        for code, row in enumerate(self._pairs[:, : Kind.DASH]):
            kind, length = code & KIND_BITS, code >> LENGTH_SHIFT
            if kind in _WORDS and not code & HAS_DOT:
                row[:] = -np.inf  # after a word, there is a gap only before a capital
                capitals = [Kind.CAPITAL, Kind.COMMON]
                unmarked = tables[TEMPLATES.index(("mark_id",))][0]
                row[capitals] = odds[AFTER_WORD, NO_MARK, kind, length, capitals] + unmarked
            elif kind in _MARKS and not code & HAS_DOT:
                row[:] = odds[AFTER_MARK, kind].max(axis=(0, 1))[: Kind.DASH] + for_marks

    def may_end(self, codes: np.ndarray) -> np.ndarray:
        """Return whether a sentence could end after each token but the last."""
        words = codes >> WORD_SHIFT
        odds = self._pairs[codes[:-1] & _SHAPE_BITS, codes[1:] & KIND_BITS]
        odds += self._as_word.take(words[:-1])
        odds += self._as_next.take(words[1:])
        return odds > 0


def _highest(item: tuple[tuple[str, ...], np.ndarray]) -> np.ndarray:
    """Return a template's highest weights for a plain gap, with the `_AXES`."""
    fields, table = item
    for axis, field in reversed(list(enumerate(fields))):
        if field in ("closing", "opening"):
            table = table.take(PLAIN, axis)
        elif field not in _AXES:
            table = table.max(axis)
    return np.expand_dims(table, [n for n, axis in enumerate(_AXES) if axis not in fields])

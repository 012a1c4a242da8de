"""The rules for sentences in text as people type it: footnotes, lists, and text in one case.

They match patterns in an *outline* of the text, which has a letter for each token. The letter is a
capital if white space follows the token. So "He left.[1] She" has the outline "WlfoncW".

    l  a word of four or more characters     f  a final mark      o  an opening bracket
    w  a shorter word                        q  a quotation mark  c  a closing bracket
    n  a number                              s  another pause     x  any other mark
"""

import re

import numpy as np

from .gaps import PLAIN, Gaps, Text
from .kinds import HAS_DOT, KIND_BITS, LENGTH_SHIFT, LENGTHS, Kind

_LETTER_OF_KIND = np.frombuffer(b"wwwwwnffffsssxxsocqqq", np.uint8)
_CAPITAL = ord("a") - ord("A")

# A footnote's mark touches the end of its sentence. Bare digits count only after a long word,
# since "No.1" and "p.12" are no such thing.
_BRACKETED = rb"o[wlnWLN][wlnsfWLNSF]{0,4}"
_NOTE = re.compile(
    rb"f(?:q*((?:%bc){0,9}%b[cC]|(?:xs?){0,9}X)|(?<=lf)q*((?:ns){0,9}N))" % (_BRACKETED, _BRACKETED)
)

_MAY_END = np.isin(np.arange(len(Kind)), (Kind.DOT, Kind.QUESTION, Kind.ELLIPSIS))
_VOTE_OF_KIND = np.array([1.0, -1.0, -1.0] + [0.0] * (len(Kind) - 3))  # for lower case
_FEWEST_ITEMS = 2  # one line that starts with a number may be a sentence that was wrapped there
_SMALL_AFTER_STOP = 1.5  # this counts for more than a capital, as edited text hardly ever has it


def without_footnotes(text: Text) -> tuple[Text, np.ndarray | slice]:
    """Return the text without the marks of footnotes after its stops, and which tokens are left."""
    kinds = text.codes & KIND_BITS
    letters = _LETTER_OF_KIND[kinds]
    letters[(kinds < Kind.NUMBER.value) & _is_long(text.codes)] = ord("l")
    notes = list(_NOTE.finditer((letters - np.uint8(_CAPITAL) * text.spaces).tobytes()))
    if not notes:
        return text, slice(None)
    is_kept, spaces, breaks = np.ones(len(kinds), bool), text.spaces.copy(), text.breaks.copy()
    for note in notes:
        start, end = note.span(note.lastindex or 0)
        is_kept[start:end] = False
        spaces[start - 1], breaks[start - 1] = spaces[end - 1], breaks[end - 1]
    return Text(text.codes[is_kept], spaces[is_kept], breaks[is_kept]), is_kept


def with_list_items(text: Text, line_starts: np.ndarray) -> Text:
    """Return the text with a break before each item of a list.

    An item starts its line with a dash or a bullet, or with a label such as "2." or "b)".

    Args:
        text: The tokens.
        line_starts: The positions of those that follow a line break.
    """
    starts = np.union1d(line_starts, np.flatnonzero(np.roll(text.breaks, 1)))
    starts = starts[~text.breaks[starts]]
    codes, following = text.codes[starts], text.codes[starts + 1] & KIND_BITS
    kinds = codes & KIND_BITS
    length = (codes >> LENGTH_SHIFT) % LENGTHS + 1
    has_bracket = following == Kind.CLOSING_BRACKET.value
    has_dot = (following == Kind.DOT.value) | ((codes & HAS_DOT) > 0)
    is_item = (kinds == Kind.NUMBER.value) & (length <= 2) & (has_dot | has_bracket)
    is_item |= (kinds == Kind.LOWER.value) & (length == 1) & has_bracket
    is_item |= np.isin(kinds, (Kind.DASH, Kind.OTHER)) & text.spaces[starts]
    items = starts[is_item]

    # Lines that merely happen to start with numbers do so in the middle of a sentence.
    _, first, paragraphs, sizes = np.unique(
        np.searchsorted(np.flatnonzero(text.breaks), items),
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    before = items[first] - 1
    is_introduced = text.breaks[before] | ((text.codes[before] & KIND_BITS) != Kind.LOWER.value)
    breaks = text.breaks.copy()
    breaks[items[(is_introduced & (sizes >= _FEWEST_ITEMS))[paragraphs]] - 1] = True
    return text._replace(breaks=breaks)


def without_case(gaps: Gaps, text: Text) -> Gaps:
    """Return the gaps, with the words after them uncased in any paragraph that is in lower case.

    Such a paragraph has more small letters than capitals where a sentence is sure to start: at its
    own start, after a question, and after a long word with a stop. It has at least one
    small letter after a final mark.
    """
    is_small = gaps.next == Kind.LOWER.value
    if not (is_telling := is_small & _MAY_END[gaps.mark]).any():
        return gaps
    ends = np.flatnonzero(text.breaks)
    paragraphs = np.searchsorted(ends, gaps.position)
    is_stop = (
        (gaps.mark == Kind.DOT.value)
        & (gaps.word_length == LENGTHS - 1)
        & (gaps.word < Kind.NUMBER.value)
    )
    is_question = (
        (gaps.mark == Kind.QUESTION.value) & (gaps.closing == PLAIN) & (gaps.opening == PLAIN)
    )
    votes = _VOTE_OF_KIND[gaps.next] * (is_stop | is_question) * (gaps.glued == 0)
    votes[is_stop & is_small] *= _SMALL_AFTER_STOP
    first_votes = _VOTE_OF_KIND[text.codes[np.append(0, ends[:-1] + 1)] & KIND_BITS]
    is_caseless = np.bincount(paragraphs, votes, len(ends)) + first_votes > 0
    is_caseless = (is_caseless & (np.bincount(paragraphs, is_telling, len(ends)) > 0))[paragraphs]
    is_initial = is_caseless & (gaps.word == Kind.LOWER.value) & (gaps.word_length == 0)
    return gaps._replace(
        next=np.where(is_caseless & is_small, Kind.UNCASED.value, gaps.next),
        word=np.where(is_initial, Kind.CAPITAL.value, gaps.word),
    )


def _is_long(codes: np.ndarray) -> np.ndarray:
    return (codes >> LENGTH_SHIFT) % LENGTHS == LENGTHS - 1

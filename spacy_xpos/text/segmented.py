"""Raw text with its tokens and words, as Universal Dependencies (UD) divides it.

A *token* is a stretch of the text. Most tokens are one *word*, which is what gets a tag. A
*multiword token* stands for several. Its words may spell it exactly, as Spanish "verlo" is "ver"
and "lo". Otherwise it is *fused*, as "del" is "de" and "el".
"""

from typing import NamedTuple


class Token(NamedTuple):
    """The token `text[start:end]`. It may have a space inside, but has none at either end."""

    start: int
    end: int
    words: tuple[str, ...] = ()  # those of a multiword token, and empty for any other


class SegmentedSentence(NamedTuple):
    """A sentence as it was typed. Its tokens are in order, and cover all but its white space."""

    text: str
    tokens: list[Token]

"""What is read from a linguist's text, and what is written once it is tagged."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import regex

from ...text import segmented
from ...text.annotations import Annotations
from ...text.spelling import is_punctuation
from ...text.tags import SPACE_TAG, TO_UD

# This starts the key of a translation whose language the file does not state.
UNSTATED = "?"
_WITH_MARKS = regex.compile(r"""([“«(\[¿¡"]*)(.+?)([.,;!?…”»)\]"।॥。،؟]*)""")
_TIME = regex.compile(r"(?:(?:([0-9]{1,3}):)?([0-9]{1,2}):)?([0-9]{1,6}(?:\.[0-9]+)?)")
_VISIBLE = regex.compile(r"[^\s\p{Cc}\p{Default_Ignorable_Code_Point}]")
_CACHED_TAGS = 4096  # more than most tagsets have


@dataclass(slots=True)
class Utterance:
    """A line, a paragraph, a verse, a cell or an annotation, with what its file says of it.

    Attributes:
        line: Where it starts in its file.
        text: Without any markup.
        title: That of its text, if the file may hold several.
        reference: Such as "MRK 1:4" or "story.012".
        speaker: A name or a code.
        times: Its start and its end in a recording, in milliseconds.
        translations: By the code of their language, or else by a key that starts with `UNSTATED`.
        words: Its words, if the file has split it already. They are then tagged as they are.
        tokens: Where those are in `text`, if some token may have several.
        given: The file's own annotations of those words.
        is_paragraph: Whether it is running text, whose sentences are still to be found.
        more: The further lines of a paragraph of plain text, which may be too long to hold.
    """

    line: int
    text: str
    title: str = ""
    reference: str = ""
    speaker: str = ""
    times: tuple[int, int] | None = None
    translations: dict[str, str] = field(default_factory=dict)
    words: list[str] | None = None
    tokens: list[segmented.Token] | None = None
    given: Annotations | None = None
    is_paragraph: bool = False
    more: Iterable[str] = ()


class Token(NamedTuple):
    """A word, with its annotations as they are written."""

    line: int
    word: str
    tag: str
    lemma: str = ""
    features: str = ""
    gloss: str = ""
    head: int | None = None  # as in `Annotations`
    relation: str = ""


class TaggedWord(NamedTuple):
    """A word with its annotations, of which all but `upos` may be empty. See `tagged_word`."""

    form: str
    upos: str
    xpos: str = ""
    lemma: str = ""
    features: str = ""
    gloss: str = ""
    probability: float | None = None  # of its tag
    head: int = 0  # how many words later its head is. The root is its own
    relation: str = ""


class TaggedToken(NamedTuple):
    """A token and its words. It is a multiword token if it has more than one."""

    form: str
    words: list[TaggedWord]
    space_after: bool
    start: int = 0  # in the text of its utterance
    end: int = 0


class TaggedSentence(NamedTuple):
    """An utterance, or one sentence of it. It has at least one token."""

    utterance: Utterance
    tokens: list[TaggedToken]
    part: int = 0  # its number from 1 among those of a paragraph, or 0 for a whole utterance

    @property
    def text(self) -> str:
        return "".join(token.form + " " * token.space_after for token in self.tokens).rstrip()

    @property
    def words(self) -> list[TaggedWord]:
        return [word for token in self.tokens for word in token.words]


def tagged_word(
    form: str,
    pos: str,
    tag: str,
    lemma: str = "",
    features: str = "",
    gloss: str = "",
    probability: float | None = None,
) -> TaggedWord:
    """Return a word with plain values, whatever `pos_` and `tag_` a pipeline gave it.

    UPOS is the first of the two that is a universal tag. If neither is, as for a separator that was
    tagged as white space, it is PUNCT for punctuation and X for anything else.
    """
    upos = TO_UD.get(pos) or TO_UD.get(tag) or ("PUNCT" if is_punctuation(form) else "X")
    return TaggedWord(form, upos, _xpos(tag), plain(lemma), features, plain(gloss), probability)


def is_blank(text: str) -> bool:
    """Return whether a text has only white space, control characters and invisible characters."""
    return not _VISIBLE.search(text)


def plain(text: str) -> str:
    """Return a value in NFC and on one line, with single spaces."""
    is_plain = text.isascii() and text.isalpha()
    return text if is_plain else unicodedata.normalize("NFC", " ".join(text.split()))


def split_off_marks(chunk: str) -> tuple[list[str], str, list[str]]:
    """Return the punctuation before a word, the word, and the punctuation after it."""
    found = _WITH_MARKS.fullmatch(chunk)
    if not found or not any(map(str.isalnum, chunk)):
        return [], chunk, []
    return list(found[1]), found[2], [x[0] for x in regex.finditer(r"(.)\1*", found[3])]


def seconds(milliseconds: int) -> str:
    return f"{milliseconds / 1000:.3f}"


def milliseconds(written: str) -> int | None:
    """Read a time in seconds, or with hours and minutes too. Anything else gives None."""
    found = _TIME.fullmatch(written)
    hours, minutes, seconds = (float(x or 0) for x in found.groups()) if found else (0, 0, 0)
    return round(1000 * (3600 * hours + 60 * minutes + seconds)) if found else None


@lru_cache(_CACHED_TAGS)
def _xpos(tag: str) -> str:
    """Return a tag as the column XPOS may hold it: in NFC, and without white space."""
    return "" if tag == SPACE_TAG else unicodedata.normalize("NFC", "_".join(tag.split()))

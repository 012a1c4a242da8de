"""Reading a Bible from the eBible corpus, in which the line number identifies the verse.

Every file has the same lines, and the corpus's verse list, vref.txt, gives their references:

    vref.txt    The translation
    MRK 1:1     The first verse.
    MRK 1:2     The second and third verses.
    MRK 1:3     <range>

A verse that is not translated has a blank line. `<range>` means that the verse is part of the
passage above it.
"""

from functools import lru_cache
from pathlib import Path

from ..files import File
from ..text import Text, tidy
from .passages import UNNAMED_BOOK, Passage, Scripture
from .references import Verse, require_reference

_EBIBLE_LINES = 41_899  # the length of the corpus's own vref.txt
# A longer file is not a Bible, so the search for `<range>` need not read all of a large corpus.
_MAX_LINES = 2 * _EBIBLE_LINES
_RANGE = "<range>"


def is_ebible(text: Text) -> bool:
    """Return True if the text has a `<range>` line, or has exactly one line for each verse.

    The verses are those of a vref.txt in the same folder, or else those of the eBible corpus.
    """
    number = 0
    for number, line in text.lines():
        if line.strip() == _RANGE:
            return True
        if number > _MAX_LINES:
            return False
    verses = _read_verse_list(text.file)
    return number == (_EBIBLE_LINES if verses is None else len(verses))


def read_ebible(text: Text) -> Scripture:
    """Read a passage for each line that is not `<range>`.

    Without a vref.txt, the verses are only numbered, in `UNNAMED_BOOK`. That is enough to pair
    the text with another such eBible file.
    """
    lines = [tidy(line) for _, line in text.lines()]
    while lines and not lines[-1]:
        lines.pop()
    verses = _read_verse_list(text.file) or [(UNNAMED_BOOK, 0, n) for n in range(len(lines))]
    if len(lines) > len(verses):
        raise text.file.error(
            len(verses) + 1,
            f"this goes on after the {len(verses):,} verses of the vref.txt beside it. "
            "Remove the stray lines, or use the vref.txt that came with the text.",
        )
    passages: list[Passage] = []
    for number, (verse, line) in enumerate(zip(verses, lines, strict=False), 1):
        if line != _RANGE:
            passages.append(Passage(verses=[verse], text=line, line=number))
        elif passages:
            passages[-1].verses.append(verse)
    return Scripture(text.file, text.describe("eBible"), passages)


def _read_verse_list(bible: File) -> tuple[Verse, ...] | None:
    """Return the verses of the vref.txt in the Bible's folder, or None if there is none."""
    paths = sorted(bible.path.parent.glob("vref.txt*"))  # it may be compressed: vref.txt.gz
    if not paths:
        return None
    lines = Text(File(paths[0])).lines()
    return _parse_verse_list(paths[0], tuple(line for _, line in lines))


@lru_cache(maxsize=1)  # both sides of a bitext usually share one list, and each asks for it twice
def _parse_verse_list(path: Path, lines: tuple[str, ...]) -> tuple[Verse, ...]:
    file = File(path)
    numbered = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    return tuple(require_reference(file, number, line)[0] for number, line in numbered)

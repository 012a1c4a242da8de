"""Bibles with one verse a line or element: eBible, CES XML and `reference<TAB>text`."""

from collections.abc import Iterator

from ..files import File
from ..text import Text, tidy
from ..xml import elements
from .passages import UNNAMED_BOOK, Passage, Scripture
from .references import Verse, parse_reference

_EBIBLE_LINES = 41_899
_RANGE = "<range>"  # this verse is part of the line above


def is_ebible(text: Text) -> bool:
    lines = 0
    for lines, line in text.lines():
        if line.strip() == _RANGE:
            return True
        if lines > 2 * _EBIBLE_LINES:
            return False
    verses = _verse_list(text.file)
    return lines == (_EBIBLE_LINES if verses is None else len(verses))


def read_ebible(text: Text) -> Scripture:
    lines = [tidy(line) for _, line in text.lines()]
    while lines and not lines[-1]:
        lines.pop()
    verses = _verse_list(text.file) or [(UNNAMED_BOOK, 0, n) for n in range(len(lines))]
    if len(lines) > len(verses):
        raise text.file.error(
            len(verses) + 1,
            f"this goes on after the {len(verses):,} verses of the vref.txt beside it. "
            "Remove the stray lines, or use the vref.txt that came with the text.",
        )
    passages: list[Passage] = []
    for number, (verse, line) in enumerate(zip(verses, lines, strict=False), 1):
        if line != _RANGE:
            passages.append(Passage([verse], line, number))
        elif passages:
            passages[-1].verses.append(verse)
    return Scripture(text.file, text.describe("eBible"), passages)


def _verse_list(file: File) -> list[Verse] | None:
    for path in sorted(file.path.parent.glob("vref.txt*")):
        listing = File(path)
        lines = [(number, line) for number, line in Text(listing).lines() if line.strip()]
        return [_verses(listing, number, line)[0] for number, line in lines]
    return None


def read_ces(text: Text) -> Iterator[Passage]:
    for line, segment in elements(text, "seg"):
        if segment.get("type", "verse") == "verse":
            verses = _verses(text.file, line, segment.get("id", ""))
            yield Passage(verses, tidy("".join(segment.itertext())), line)


def is_referenced(text: Text) -> bool:
    rows = [line for line in text.opening if not line.startswith("#")]
    found = sum("\t" in row and bool(parse_reference(row.split("\t")[0])) for row in rows)
    return found > 0.6 * len(rows)


def read_referenced(text: Text) -> Iterator[Passage]:
    started = False
    for number, line in text.lines():
        reference, _, verse = line.partition("\t")
        started = started or parse_reference(reference) is not None  # past any title or header
        if started and line.strip() and not line.startswith("#"):
            if "\t" in verse.strip():
                raise text.file.error(
                    number,
                    "this has more than a reference and a text. "
                    "If the table holds both languages, give it as `file`.",
                )
            yield Passage(_verses(text.file, number, reference), tidy(verse), number)


def _verses(file: File, line: int, reference: str) -> list[Verse]:
    if verses := parse_reference(reference):
        return verses
    raise file.error(
        line, f"'{reference[:40]}' is not a verse reference. Write it as in 'MRK 1:4'."
    )

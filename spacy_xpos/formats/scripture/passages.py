"""Pairing two translations verse by verse."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..files import File
from ..reading import Reading
from .references import Verse

# The book of every verse in an eBible file that has no vref.txt; its "verse" is the line.
UNNAMED_BOOK = ""


@dataclass
class Passage:
    verses: list[Verse]  # several for a range
    text: str
    line: int


@dataclass(frozen=True)
class Scripture:
    file: File
    kind: str
    passages: list[Passage]

    @property
    def is_named(self) -> bool:
        return all(passage.verses[0][0] != UNNAMED_BOOK for passage in self.passages[:1])


def pair_passages(
    source: Scripture, target: Scripture, reading: Reading
) -> Iterator[tuple[Passage, Passage]]:
    """Join passages until both sides cover the same verses."""
    if source.is_named != target.is_named:
        raise (target if source.is_named else source).file.error(
            None,
            "this eBible text can be paired by verse only with the list of verses. "
            "Put eBible's vref.txt in the same folder.",
        )
    sides = [[p for p in side.passages if p.text] for side in (source, target)]
    if books := _differently_numbered(*sides):
        reading.warnings.append(
            f"{source.file} and {target.file} number the verses of {', '.join(books)} differently. "
            "Pairs that do not match are left out when the words are aligned."
        )
    leader: dict[Verse, Verse] = {}

    def lead(verse: Verse) -> Verse:
        while (ahead := leader.get(verse, verse)) != verse:
            leader[verse] = leader.get(ahead, ahead)  # shortens the next walk
            verse = ahead
        return verse

    for passage in (*sides[0], *sides[1]):
        for verse in passage.verses[1:]:
            leader[lead(verse)] = lead(passage.verses[0])
    groups: dict[Verse, tuple[list[Passage], list[Passage]]] = {}
    for side in (1, 0):  # in the order of the target
        for passage in sides[side]:
            groups.setdefault(lead(passage.verses[0]), ([], []))[side].append(passage)
    for group in groups.values():
        first, second = (_joined(passages) for passages in group)
        if set(first.verses) == set(second.verses):
            yield first, second
        else:
            reading.skip("verses missing on one side", second.line)


def _joined(passages: list[Passage]) -> Passage:
    verses = [verse for passage in passages for verse in passage.verses]
    text = " ".join(passage.text for passage in passages)
    return Passage(verses, text, passages[0].line if passages else 0)


def _differently_numbered(source: list[Passage], target: list[Passage]) -> list[str]:
    """Books with a chapter that ends on different verses."""

    def last_verses(passages: list[Passage]) -> dict[tuple[str, int], int]:
        verses = sorted(verse for passage in passages for verse in passage.verses)
        return {(book, chapter): verse for book, chapter, verse in verses if book != UNNAMED_BOOK}

    ours, theirs = last_verses(source), last_verses(target)
    return sorted({key[0] for key in ours.keys() & theirs.keys() if ours[key] != theirs[key]})

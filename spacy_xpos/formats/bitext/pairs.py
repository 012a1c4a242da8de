"""Sentence pairs as read, before any is judged."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..files import File
from ..reading import Reading
from ..scripture.references import Verse
from ..tagged import Sentence


@dataclass
class Side:
    file: File
    texts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    tagged: list[Sentence] | None = None  # if the file came split into words, perhaps with tags
    verses: list[tuple[Verse, ...]] | None = None  # of scripture that is not yet paired

    def add(self, line: int, text: str) -> None:
        self.lines.append(line)
        self.texts.append(text)

    def pieces(self, size: int) -> Iterator["Side"]:
        for start in range(0, max(len(self.texts), 1), size):
            part = slice(start, start + size)
            tagged, verses = self.tagged and self.tagged[part], self.verses and self.verses[part]
            yield Side(self.file, self.texts[part], self.lines[part], tagged, verses)

    def words_at_spaces(self, number: int) -> list[str]:
        """The words of a text that needs no tokenizer."""
        return self.tagged[number].words if self.tagged else self.texts[number].split()


@dataclass
class Bitext:
    """Text n of `source` goes with text n of `target`. Either may be empty."""

    source: Side
    target: Side
    reading: Reading

    @classmethod
    def within(cls, file: File, kind: str) -> "Bitext":
        return cls(Side(file), Side(file), Reading(str(file), kind))

    def add(self, line: int, source: str, target: str) -> None:
        self.source.add(line, source)
        self.target.add(line, target)

    def pieces(self, size: int) -> Iterator["Bitext"]:
        """They share one `reading`."""
        for sides in zip(self.source.pieces(size), self.target.pieces(size), strict=True):
            yield Bitext(*sides, self.reading)

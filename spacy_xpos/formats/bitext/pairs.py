"""Sentence pairs as read, before any is judged."""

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

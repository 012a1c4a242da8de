"""Sentence pairs as they were read, before any of them is filtered out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..io.files import File
from ..io.reading import Reading
from ..io.text import split_at_spaces
from ..scripture.references import Verse
from ..tagged.treebank import Sentence


@dataclass
class Side:
    """The text of one language. Its lists are parallel: item n of each is about sentence n."""

    file: File
    texts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each text starts in the file
    tagged: list[Sentence] | None = None  # only if the file came split into words, as CoNLL-U does
    verses: list[tuple[Verse, ...]] | None = None  # only for scripture that is not yet paired
    parts: dict[str, int] = field(default_factory=dict)  # see `Reading.parts`
    times: list[tuple[int, int]] | None = None  # only for a recording that is not yet paired

    def add(self, line: int, text: str) -> None:
        """Append a text that starts on `line`."""
        self.lines.append(line)
        self.texts.append(text)

    def pieces(self, size: int) -> Iterator["Side"]:
        """Yield runs of up to `size` texts. An empty side gives one empty piece."""
        for start in range(0, max(len(self.texts), 1), size):
            span = slice(start, start + size)
            yield Side(
                file=self.file,
                texts=self.texts[span],
                lines=self.lines[span],
                tagged=None if self.tagged is None else self.tagged[span],
                verses=None if self.verses is None else self.verses[span],
                parts=self.parts,
            )

    def pretokenized_words(self, number: int) -> list[str]:
        """Return a text's words without a tokenizer: as the file split them, or else at spaces."""
        return self.tagged[number].words if self.tagged else split_at_spaces(self.texts[number])


@dataclass
class Bitext:
    """Two sides of equal length, in which text n of `target` translates text n of `source`.

    Either text of a pair may be empty.
    """

    source: Side
    target: Side
    reading: Reading
    has_headings: bool = False  # whether it is from a table that names one of its sides

    @classmethod
    def empty(cls, file: File, kind: str) -> "Bitext":
        """Start a bitext whose two sides both come from `file`. `kind` names its format."""
        return cls(Side(file), Side(file), Reading(str(file), kind))

    @property
    def has_source_tags(self) -> bool:
        """Whether the source side came with tags, and so needs no tagger."""
        return any(any(sentence.tags) for sentence in self.source.tagged or ())

    def add(self, line: int, source: str, target: str) -> None:
        """Append a pair that starts on `line`."""
        self.source.add(line, source)
        self.target.add(line, target)

    def pieces(self, size: int) -> Iterator["Bitext"]:
        """Yield at least one run of up to `size` pairs. They all share this bitext's `reading`."""
        for source, target in zip(self.source.pieces(size), self.target.pieces(size), strict=True):
            yield Bitext(source, target, self.reading)

"""A learned map, laid out for a person to check."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..corpus import Corpus


@dataclass(frozen=True)
class MapEntry:
    tag: str
    count: int
    examples: list[str]
    universal: str
    runner_up: str | None  # None if pinned


@dataclass(frozen=True)
class LearnedMap:
    entries: list[MapEntry]  # the commonest tag first
    source: str  # the language that it was compared with
    warnings: list[str]
    out: Path | None = None

    @property
    def table(self) -> dict[str, str]:
        return {entry.tag: entry.universal for entry in self.entries}

    def __str__(self) -> str:
        total = sum(entry.count for entry in self.entries)
        width = min(max(len(entry.tag) for entry in self.entries) + 2, 30)
        rows = [
            f"{e.tag + ' ':{width}}{e.count:8,}{e.count / total:7.1%}  "
            f"{e.universal:7}{e.runner_up or 'pinned':11}{' '.join(e.examples)}"
            for e in self.entries
        ]
        return "\n".join(
            [
                f"{'Tag':{width}}{'Words':>8}{'Share':>7}  {'Chosen':7}{'Runner-up':11}Examples",
                *rows,
                *(f"Warning: {warning}" for warning in self.warnings),
                f"Mapped {len(rows):,} tags, with '{self.source}' as the source, to {self.out}",
                "Check the commonest. Edit that file, or give your corrections as --pins.",
            ]
        )


def commonest_words(text: Corpus, tags: Corpus, most: int = 5) -> list[list[str]]:
    """For each tag."""
    width = np.int64(len(text.words))
    pairs, counts = np.unique(tags.ids * width + text.ids, return_counts=True)
    examples: list[list[str]] = [[] for _ in tags.words]
    for pair in pairs[np.argsort(-counts, kind="stable")].tolist():
        if len(found := examples[pair // width]) < most:
            found.append(text.words[pair % width])
    return examples

"""A learned map, with what a person needs to check it."""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus


@dataclass(frozen=True)
class MapEntry:
    tag: str
    count: int
    examples: list[str]
    universal: str
    runner_up: str | None  # None if pinned


def commonest_words(text: Corpus, tags: Corpus, most: int = 5) -> list[list[str]]:
    """For each tag."""
    width = np.int64(len(text.words))
    pairs, counts = np.unique(tags.ids * width + text.ids, return_counts=True)
    examples: list[list[str]] = [[] for _ in tags.words]
    for pair in pairs[np.argsort(-counts, kind="stable")].tolist():
        if len(found := examples[pair // width]) < most:
            found.append(text.words[pair % width])
    return examples


@dataclass(frozen=True)
class TagMap:
    entries: list[MapEntry]  # the commonest tag first
    source: str  # the language that it was compared with
    warnings: list[str]

    @property
    def table(self) -> dict[str, str]:
        return {entry.tag: entry.universal for entry in self.entries}

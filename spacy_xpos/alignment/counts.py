"""Expected links by word, which is all that the shards of a large corpus tell each other."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus
from .links import Links

# A shard keeps weaker evidence to itself, so that the table follows the vocabulary.
_LEAST_COUNT = 0.2


@dataclass(frozen=True)
class Elsewhere:
    """What the other shards found for the words of one."""

    links: sparse.csr_array  # [source words, target words]
    totals: tuple[np.ndarray, np.ndarray]  # each word's links, also to words that this one lacks


@dataclass(frozen=True)
class LinkCounts:
    source_words: list[str]
    target_words: list[str]
    links: sparse.csr_array

    @classmethod
    def of(cls, source: Corpus, target: Corpus, links: Links) -> "LinkCounts":
        ours, theirs = links.tokens(source, target)
        entries = links.posterior**2, (source.ids[ours], target.ids[theirs])
        table = sparse.csr_array(entries, (len(source.words), len(target.words)))
        table.data[table.data < _LEAST_COUNT] = 0
        table.eliminate_zeros()
        return cls(source.words, target.words, table)

    def __add__(self, other: "LinkCounts") -> "LinkCounts":
        sources, rows = _merged(self.source_words, other.source_words)
        targets, columns = _merged(self.target_words, other.target_words)
        shape, ours, theirs = (len(sources), len(targets)), self.links.copy(), other.links.tocoo()
        ours.resize(shape)
        added = sparse.csr_array((theirs.data, (rows[theirs.row], columns[theirs.col])), shape)
        return LinkCounts(sources, targets, ours + added)

    def without(self, own: "LinkCounts") -> Elsewhere:
        """`own` is one of the terms of this sum."""
        rows = _merged(self.source_words, own.source_words)[1]
        columns = _merged(self.target_words, own.target_words)[1]
        totals = (
            self.links.sum(axis=1)[rows] - own.links.sum(axis=1),
            self.links.sum(axis=0)[columns] - own.links.sum(axis=0),
        )
        return Elsewhere(self.links[rows][:, columns] - own.links, totals)


def _merged(first: list[str], second: list[str]) -> tuple[list[str], np.ndarray]:
    """The words of both, with the first's in their places, and the places of the second's."""
    both = Corpus.from_sentences([first, second])
    return both.words, both.ids[len(first) :]

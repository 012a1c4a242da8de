"""Expected link counts by pair of words, which is all that the shards of a corpus exchange.

Each shard numbers its words in its own way, so counts carry their vocabularies with them, and are
matched by string. The words here are the aligner's stems. `shards` describes the two passes.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus
from .links import Links

# A shard does not pass on a count below this. Weak links join ever new pairs of words, so with
# them the total would grow with the corpus, and not just with its vocabulary.
_MIN_SHARED_COUNT = 0.2


@dataclass(frozen=True)
class OtherShardCounts:
    """The counts of all the other shards for the words of one shard, by that shard's word ids."""

    links: sparse.csr_array  # [source words, target words]: the expected number of links
    # [source words] and [target words]: all of each word's links, also to words this shard lacks
    totals: tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class LinkCounts:
    """How often each source word is linked to each target word. `+` sums two of these."""

    source_words: list[str]  # the word of each row
    target_words: list[str]  # the word of each column
    links: sparse.csr_array  # [source words, target words]: the expected number of links

    @classmethod
    def from_links(cls, source: Corpus, target: Corpus, links: Links) -> "LinkCounts":
        """Count the links of one shard. As in training, each counts by its squared posterior."""
        source_tokens, target_tokens = links.tokens(source, target)
        word_pairs = source.ids[source_tokens], target.ids[target_tokens]
        shape = len(source.words), len(target.words)
        counts = sparse.csr_array((links.posterior**2, word_pairs), shape)  # repeats are summed
        counts.data[counts.data < _MIN_SHARED_COUNT] = 0
        counts.eliminate_zeros()
        return cls(source.words, target.words, counts)

    def __add__(self, other: "LinkCounts") -> "LinkCounts":
        source_words, rows = _merge_vocabularies(self.source_words, other.source_words)
        target_words, columns = _merge_vocabularies(self.target_words, other.target_words)
        shape = len(source_words), len(target_words)
        # Our words keep their ids, so our matrix only grows. The other's entries must be moved.
        enlarged = self.links.copy()
        enlarged.resize(shape)
        entries = other.links.tocoo()
        moved = sparse.csr_array((entries.data, (rows[entries.row], columns[entries.col])), shape)
        return LinkCounts(source_words, target_words, enlarged + moved)

    def without(self, shard: "LinkCounts") -> OtherShardCounts:
        """Subtract one shard's counts from this total, which must include them."""
        _, rows = _merge_vocabularies(self.source_words, shard.source_words)
        _, columns = _merge_vocabularies(self.target_words, shard.target_words)
        source_totals = self.links.sum(axis=1)[rows] - shard.links.sum(axis=1)
        target_totals = self.links.sum(axis=0)[columns] - shard.links.sum(axis=0)
        return OtherShardCounts(
            links=self.links[rows][:, columns] - shard.links,
            totals=(source_totals, target_totals),
        )


def _merge_vocabularies(first: list[str], second: list[str]) -> tuple[list[str], np.ndarray]:
    """Return `first` followed by the new words of `second`, and the ids of `second` in that."""
    both = Corpus.from_sentences([first, second])
    return both.words, both.ids[len(first) :]

"""The statistics of a tagged corpus that the objective needs (Zhang et al. 2012, section 4.1).

The statistics under any map follow from those of the fine tags by matrix products, so the search
never reads the corpus again.

Shapes: there are F tags before mapping, and K after it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus


@dataclass(frozen=True)
class TagStatistics:
    """How often tags follow each other, and how often a sentence has each.

    The field names are stored.

    Attributes:
        bigrams: The probability [F + 1, F + 1] of each pair of adjacent tags, the first by row. The
            whole array sums to 1. Index F is the sentence boundary, so row F holds the tags that
            start sentences, and column F holds those that end them.
        mean: The mean number [F] of each tag in a sentence.
        covariance: The covariance [F, F] of these numbers over the sentences.
    """

    bigrams: np.ndarray
    mean: np.ndarray
    covariance: np.ndarray

    @classmethod
    def of(cls, tags: Corpus) -> "TagStatistics":
        """Count the statistics of a corpus whose "words" are tags. Empty sentences are ignored."""
        tag_count = boundary = len(tags.words)
        first_tags = tags.ids[tags.offsets[:-1][tags.lengths > 0]]
        bigrams = np.zeros((tag_count + 1, tag_count + 1))
        next_tags = tags.neighbour_ids(1)  # the boundary, at the end of a sentence
        np.add.at(bigrams, (tags.ids, next_tags), 1)
        np.add.at(bigrams[boundary], first_tags, 1)

        sentence_count = len(first_tags)
        counts = sparse.csr_array(  # how often each sentence has each tag
            (np.ones(len(tags.ids)), (tags.sentence_of_token(), tags.ids)),
            shape=(len(tags), tag_count),
        )
        mean = counts.sum(axis=0) / sentence_count
        covariance = (counts.T @ counts).toarray() / sentence_count - np.outer(mean, mean)
        return cls(bigrams / bigrams.sum(), mean, covariance)

    @property
    def shares(self) -> np.ndarray:
        """Each tag's share [F] of the tokens, which is the unigram distribution."""
        return self.mean / self.mean.sum()

    def mapped(self, table: np.ndarray) -> "TagStatistics":
        """Return the statistics after mapping the tags by `table` [F, K], whose rows sum to 1."""
        full_table = with_boundary(table)
        return TagStatistics(
            bigrams=full_table.T @ self.bigrams @ full_table,  # equation 1
            mean=self.mean @ table,
            covariance=table.T @ self.covariance @ table,
        )


def with_boundary(table: np.ndarray) -> np.ndarray:
    """Extend a map [F, K] to [F + 1, K + 1], so that it maps the sentence boundary to itself."""
    full_table = np.zeros((table.shape[0] + 1, table.shape[1] + 1))
    full_table[:-1, :-1] = table
    full_table[-1, -1] = 1
    return full_table

"""What the objective needs to know of a tagged corpus."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..text.corpus import Corpus


@dataclass(frozen=True)
class TagStatistics:
    """Over F tags. Index F is the edge of the sentence."""

    bigrams: np.ndarray  # [F + 1, F + 1], summing to 1
    mean: np.ndarray  # [F]: uses per sentence
    covariance: np.ndarray  # [F, F]: of those uses

    @classmethod
    def of(cls, tags: Corpus) -> "TagStatistics":
        """From a corpus whose words are tags."""
        size = len(tags.words)
        firsts = tags.ids[tags.offsets[:-1][tags.lengths > 0]]
        bigrams = np.zeros((size + 1, size + 1))
        np.add.at(bigrams, (tags.ids, tags.shifted(1)), 1)
        np.add.at(bigrams[size], firsts, 1)
        uses = sparse.csr_array(
            (np.ones(len(tags.ids)), (tags.sentence_of_token(), tags.ids)), (len(tags), size)
        )
        mean = uses.sum(axis=0) / len(firsts)
        covariance = (uses.T @ uses).toarray() / len(firsts) - np.outer(mean, mean)
        return cls(bigrams / bigrams.sum(), mean, covariance)

    @property
    def shares(self) -> np.ndarray:
        return self.mean / self.mean.sum()

    def mapped(self, table: np.ndarray) -> "TagStatistics":
        """The statistics after mapping by table [F, K], whose rows sum to 1 (equation 1)."""
        whole = with_edge(table)
        return TagStatistics(
            whole.T @ self.bigrams @ whole, self.mean @ table, table.T @ self.covariance @ table
        )


def with_edge(table: np.ndarray) -> np.ndarray:
    """[F + 1, K + 1]: the edge of a sentence maps to itself."""
    whole = np.zeros((table.shape[0] + 1, table.shape[1] + 1))
    whole[:-1, :-1], whole[-1, -1] = table, 1
    return whole

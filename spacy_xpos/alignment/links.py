"""Word links between the two sides of a bitext, which is a text with its translation."""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus


@dataclass(frozen=True)
class Links:
    """The links of many sentence pairs, with one entry in each array for each link.

    Link n joins token `source[n]` to token `target[n]` in pair `pair[n]`. All three count from 0.
    A token may have several links, or none.

    The field names are stored in step files, so they are part of the file format.
    """

    pair: np.ndarray  # int32 [links]: the number of the sentence pair, in ascending order
    source: np.ndarray  # int32 [links]: the position within the source sentence
    target: np.ndarray  # int32 [links]: the position within the target sentence
    posterior: np.ndarray  # float32 [links]: the probability that the link is right

    @classmethod
    def certain(cls, links: list[tuple[int, int, int]]) -> "Links":
        """Make links with a posterior of 1 from (pair, source, target) triples, sorted by pair."""
        pair, source, target = np.array(links, np.int32).reshape(-1, 3).T.copy()
        return cls(pair, source, target, posterior=np.ones(len(links), np.float32))

    def tokens(self, source: Corpus, target: Corpus) -> tuple[np.ndarray, np.ndarray]:
        """Return each link's token positions in the whole source and target, as two [links].

        Sentence s of each corpus must be its side of pair s.
        """
        return source.offsets[self.pair] + self.source, target.offsets[self.pair] + self.target

    def joined(self, other: "Links") -> "Links":
        """Return the links of both, sorted by pair. Both must number the pairs in the same way."""
        both = Links(
            pair=np.concatenate([self.pair, other.pair]),
            source=np.concatenate([self.source, other.source]),
            target=np.concatenate([self.target, other.target]),
            posterior=np.concatenate([self.posterior, other.posterior]),
        )
        return both.select(np.argsort(both.pair, kind="stable"))

    def select(self, chosen: np.ndarray) -> "Links":
        """Return the links that a boolean mask [links], or an array of indices, chooses."""
        return Links(
            pair=self.pair[chosen],
            source=self.source[chosen],
            target=self.target[chosen],
            posterior=self.posterior[chosen],
        )

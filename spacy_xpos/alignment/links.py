"""Word links between the two sides of a bitext."""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus


@dataclass(frozen=True)
class Links:
    """Link n joins word `source[n]` to word `target[n]` of pair `pair[n]`, counting from 0."""

    pair: np.ndarray  # int32 [links], ascending
    source: np.ndarray  # int32 [links]
    target: np.ndarray  # int32 [links]
    posterior: np.ndarray  # float32 [links]

    @classmethod
    def certain(cls, links: list[tuple[int, int, int]]) -> "Links":
        pair, source, target = np.array(links, np.int32).reshape(-1, 3).T.copy()
        return cls(pair, source, target, np.ones(len(links), np.float32))

    def tokens(self, source: Corpus, target: Corpus) -> tuple[np.ndarray, np.ndarray]:
        """The two ends of each link, as token positions in the two sides."""
        return source.offsets[self.pair] + self.source, target.offsets[self.pair] + self.target

    def joined(self, other: "Links") -> "Links":
        parts = zip(vars(self).values(), vars(other).values(), strict=True)
        both = Links(*map(np.concatenate, parts))
        return both.select(np.argsort(both.pair, kind="stable"))

    def select(self, chosen: np.ndarray) -> "Links":
        return Links(
            self.pair[chosen], self.source[chosen], self.target[chosen], self.posterior[chosen]
        )

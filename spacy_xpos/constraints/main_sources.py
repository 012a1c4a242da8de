"""Choosing the sources whose links the calibration looks at closely, and averaging their tallies.

A sentence's *main sources* are all the built-in ones that translate it. If there is none, its main
source is the most reliable other one. In the average, each counts by its reliability.
"""

import numpy as np

from ..text.corpus import Corpus, sum_rows
from .linked_source import LinkedSource
from .tallies import link_tallies

_LEAST_WEIGHT = 0.05  # a poor source may be the only one of some sentences


class MainTallies:
    """Takes the built-in sources first, and then the others from the most reliable down."""

    def __init__(self, target: Corpus) -> None:
        self._target = target
        self._sources = np.zeros(len(target))  # the total weight of each sentence's main ones
        self._sums: dict[str, np.ndarray] = {}

    def main_part(self, source: LinkedSource, is_built_in: bool) -> LinkedSource | None:
        """Return the source as far as it is a main one, or None if it is that nowhere."""
        is_linked = source.linked_sentences(self._target)
        is_main = is_linked & (is_built_in | (self._sources == 0))
        if (is_main == is_linked).all():
            return source
        return source.within(self._target, is_main) if is_main.any() else None

    def add(
        self, source: LinkedSource, votes: np.ndarray, linking_rates: np.ndarray, weight: float
    ) -> None:
        """Add a `main_part`, given the whole source's votes [tokens, 17] and rates [links]."""
        target, is_main = self._target, source.linked_sentences(self._target)
        weight = max(weight, _LEAST_WEIGHT)
        self._sources += weight * is_main
        tokens = target.tokens_of(np.flatnonzero(is_main))
        main_votes = sum_rows(target.ids[tokens], votes[tokens], len(target.words))
        tallies = {"main_votes": main_votes} | link_tallies(target, source, linking_rates)
        self._sums = {
            name: self._sums.get(name, 0) + weight * rows for name, rows in tallies.items()
        }

    def means(self) -> dict[str, np.ndarray]:
        """Return the tallies, in which each token counts once, however many sources it has."""
        target = self._target
        sources = np.repeat(self._sources, target.lengths)
        once, in_all = (
            np.bincount(target.ids, x, len(target.words)) for x in (sources > 0, sources)
        )
        scale = (np.where(once, once, 1) / np.where(once, in_all, 1)).astype(np.float32)[:, None]
        return {name: rows * scale for name, rows in self._sums.items()}

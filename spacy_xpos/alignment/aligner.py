"""Training the aligner by expectation maximization."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..corpus import Corpus, offsets_from
from ..kernels import in_parallel, shard
from ..progress import track
from ..spelling import fold, strip_accents
from . import kernels
from .links import Links

# Weaker links are not worth storing.
_LEAST_POSTERIOR = 0.1


@dataclass(frozen=True)
class Aligner:
    """IBM Model 1, then an HMM. Both directions learn from the product of their posteriors.

    A link's posterior is the geometric mean of the two directions.
    """

    model1_iterations: int = 5
    hmm_iterations: int = 5
    stem_length: int = 4  # words are cut to this many letters, so that inflections pool
    same_spelling: float = 1.0  # links credited in advance to stems spelled alike
    unlinked_odds: float = 0.1  # prior odds that a word has no counterpart
    smoothing: float = 5.0  # links that each word has in advance, to words at random
    leave_out: float = 0.7  # how much of a pair's own links it may not use as evidence

    def __call__(self, source: Corpus, target: Corpus) -> Links:
        """Align sentence s of `source` with sentence s of `target`."""
        cut = partial(stem, length=self.stem_length)
        model = _Model(source.map_words(cut), target.map_words(cut), self)
        schedule = [False] * self.model1_iterations + [True] * self.hmm_iterations
        for use_hmm in track(schedule, "Aligning words"):
            model.maximize()
            model.expect(use_hmm)
        return model.links()


def stem(word: str, length: int = 4) -> str:
    return strip_accents(fold(word))[:length]


class _Model:
    def __init__(self, source: Corpus, target: Corpus, settings: Aligner) -> None:
        self.source, self.target, self.settings = source, target, settings
        self.cell_offsets = offsets_from(source.lengths * target.lengths)
        self.cells, self.entry_source, self.entry_target = kernels.index_cells(
            source.ids,
            source.offsets,
            target.ids,
            target.offsets,
            self.cell_offsets,
            np.argsort(source.ids, kind="stable"),
            source.sentence_of_token(),
            len(target.words),
        )
        same = source.positions_in(target)[self.entry_source] == self.entry_target
        self.prior = same * np.float32(settings.same_spelling)
        near = 0.5 ** np.abs(np.arange(-kernels.REACH, kernels.REACH + 1) - 1)
        self.jumps = np.tile(np.append(near, near.sum()), (2, 1)).astype(np.float32)
        self.posteriors = np.zeros(len(self.cells), np.float32)

    def expect(self, use_hmm: bool) -> None:
        def run(pairs: tuple[int, int]) -> np.ndarray:
            return kernels.expect(
                *pairs,
                self.source.offsets,
                self.target.offsets,
                self.cell_offsets,
                self.cells,
                self.counts,
                *self.facts,
                self.jumps,
                self.settings.smoothing,
                self.settings.leave_out,
                use_hmm,
                self.posteriors,
            )

        counts = np.sum(in_parallel(run, shard(self.cell_offsets)), axis=0) + 1.0
        if use_hmm:
            self.jumps[:] = counts / counts.sum(axis=-1, keepdims=True)

    def maximize(self) -> None:
        self.counts = self.prior.copy()
        kernels.scatter_add(self.cells, self.posteriors, self.counts)
        self.facts = [
            self._facts(self.source, self.entry_source),
            self._facts(self.target, self.entry_target),
        ]

    def _facts(self, side: Corpus, entry_words: np.ndarray) -> np.ndarray:
        linked, uses = np.zeros(len(side.words), np.float32), side.word_counts()
        kernels.scatter_add(entry_words, self.counts, linked)
        left_over = np.maximum(uses - linked, 0) + 0.1
        unlinked = self.settings.unlinked_odds * left_over / left_over.sum()
        return np.stack([linked, uses / uses.sum(), unlinked], axis=1, dtype=np.float32)[side.ids]

    def links(self) -> Links:
        cells = np.flatnonzero(self.posteriors >= _LEAST_POSTERIOR**2)
        pair = np.searchsorted(self.cell_offsets, cells, side="right") - 1
        source, target = np.divmod(cells - self.cell_offsets[pair], self.target.lengths[pair])
        posterior = np.minimum(np.sqrt(self.posteriors[cells]), 1)
        return Links(
            pair.astype(np.int32), source.astype(np.int32), target.astype(np.int32), posterior
        )

"""Training the aligner by expectation maximization."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from ..runtime.progress import track
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus
from ..text.spelling import fold, strip_accents
from . import kernels
from .counts import Elsewhere, LinkCounts
from .links import Links
from .table import Table

# Weaker links are not worth storing.
_LEAST_POSTERIOR = 0.1
_PAIRS_FOR_JUMPS = 2_000  # enough to estimate sixteen numbers from
_REFINING_ITERATIONS = 3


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
        model = _Model(*self._stems(source, target), self)
        return model.run([False] * self.model1_iterations + [True] * self.hmm_iterations)

    def count(self, source: Corpus, target: Corpus, links: Links) -> LinkCounts:
        return LinkCounts.of(*self._stems(source, target), links)

    def refine(self, source: Corpus, target: Corpus, links: Links, counts: LinkCounts) -> Links:
        """Carry on from one shard's `links`, now with the `counts` of all the shards."""
        stems = self._stems(source, target)
        own = LinkCounts.of(*stems, links)
        model = _Model(*stems, self, counts.without(own))
        model.resume(links)
        return model.run([self.hmm_iterations > 0] * _REFINING_ITERATIONS)

    def _stems(self, source: Corpus, target: Corpus) -> tuple[Corpus, Corpus]:
        cut = partial(stem, length=self.stem_length)
        return source.map_words(cut), target.map_words(cut)


def stem(word: str, length: int = 4) -> str:
    return strip_accents(fold(word))[:length]


class _Model:
    def __init__(
        self, source: Corpus, target: Corpus, settings: Aligner, elsewhere: Elsewhere | None = None
    ) -> None:
        self.sides, self.settings = (source, target), settings
        twins = source.positions_in(target)
        words = np.flatnonzero(twins >= 0)
        links = np.full(len(words), settings.same_spelling), (words, twins[words])
        prior = sparse.csr_array(links, (len(source.words), len(target.words)))
        self.credited = [prior.sum(axis=1), prior.sum(axis=0)]
        if elsewhere:
            prior += elsewhere.links
            self.credited = [a + b for a, b in zip(self.credited, elsewhere.totals, strict=True)]
        self.table = Table(source, target, prior)
        self.token_rows = self.table.rows[source.ids]
        self.shards = split_work(self.table.token_cells[source.offsets])
        self.longest = np.maximum(source.lengths, target.lengths)
        self.uses = [side.word_counts() for side in self.sides]
        near = 0.5 ** np.abs(np.arange(-kernels.REACH, kernels.REACH + 1) - 1)
        self.jumps = np.tile(np.append(near, near.sum()), (2, 1)).astype(np.float32)
        self.posteriors = np.zeros(len(self.table.cells), np.float32)
        self.token_links = [np.zeros(len(side.ids), np.float32) for side in self.sides]

    def resume(self, links: Links) -> None:
        tokens = links.tokens(*self.sides)
        self.posteriors[self.table.token_cells[tokens[0]] + links.target] = links.posterior**2
        for linked, own in zip(self.token_links, tokens, strict=True):
            linked[:] = np.bincount(own, links.posterior**2, len(linked))

    def run(self, schedule: list[bool]) -> Links:
        """An iteration for each entry: of the HMM if true, else of Model 1."""
        for use_hmm in track(schedule, "Aligning words"):
            self.table.recount(self.posteriors)
            self._expect(in_parallel(self._facts, (0, 1)), use_hmm)
        return self._links()

    def _facts(self, number: int) -> np.ndarray:
        """[tokens, 3] for one side: see `kernels`."""
        side, uses = self.sides[number], self.uses[number]
        linked = np.bincount(side.ids, self.token_links[number], len(uses))
        left_over = np.maximum(uses - linked, 0) + 0.1
        unlinked = self.settings.unlinked_odds * left_over / left_over.sum()
        facts = [linked + self.credited[number], uses / uses.sum(), unlinked]
        return np.stack(facts, axis=1, dtype=np.float32).take(side.ids, axis=0)

    def _expect(self, facts: list[np.ndarray], use_hmm: bool) -> None:
        (source, target), table = self.sides, self.table

        def run(pairs: tuple[int, int]) -> np.ndarray:
            moves = np.zeros(self.jumps.shape)
            kernels.expect(
                *pairs,
                source.offsets,
                target.offsets,
                table.token_cells,
                self.token_rows,
                table.cells,
                table.counts,
                *facts,
                *self.token_links,
                self.jumps,
                np.float32(self.settings.smoothing),
                np.float32(self.settings.leave_out),
                use_hmm,
                len(source) // _PAIRS_FOR_JUMPS + 1,
                self.posteriors,
                moves,
                kernels.scratch(self.longest[slice(*pairs)].max()),
            )
            return moves

        counts = np.sum(in_parallel(run, self.shards), axis=0) + 1.0
        if use_hmm:
            self.jumps[:] = counts / counts.sum(axis=-1, keepdims=True)

    def _links(self) -> Links:
        source, starts = self.sides[0], self.table.token_cells

        def strong(pairs: tuple[int, int]) -> np.ndarray:
            first, last = starts[source.offsets[list(pairs)]]
            cells = first + np.flatnonzero(self.posteriors[first:last] >= _LEAST_POSTERIOR**2)
            return np.stack([cells, np.searchsorted(starts, cells, side="right") - 1])

        cells, tokens = np.hstack([np.empty((2, 0), int), *in_parallel(strong, self.shards)])
        pair = source.sentence_of_token()[tokens]
        places = pair, tokens - source.offsets[pair], cells - starts[tokens]
        posterior = np.minimum(np.sqrt(self.posteriors[cells]), 1)
        pair, ours, theirs = (column.astype(np.int32) for column in places)
        return Links(pair, ours, theirs, posterior)

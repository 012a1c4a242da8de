"""The word aligner, and its training by expectation maximization (EM).

There is a model for each *direction*: one generates the target sentence from the source, and the
other generates the source from the target. In both, a token either translates one token of the
other side, or is unlinked. IBM Model 1 is trained first. It ignores word order, and gives a good
start to the HMM of Vogel et al. (1996), which prefers short jumps from one link to the next.

Each iteration has two steps:

1. Maximization: sum the posteriors of the links by pair of words (`table`) and by word.
2. Expectation: from those counts, compute each link's posterior in both directions (`kernels`).

The two directions share one table. A link counts in it by the product of its two posteriors, so
only the links that both directions agree on are reinforced (Liang et al. 2006).

The stems, the prior for equal spellings, the smoothing and the leaving out of a pair's own links
are our additions. They matter most for a small corpus, in which most words are rare. Within
`_Model`, every "word" is a stem.
"""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy import sparse

from ..runtime.progress import track
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus
from ..text.spelling import fold, strip_accents
from . import kernels
from .counts import LinkCounts, OtherShardCounts
from .links import Links
from .table import TranslationTable

# Weaker links are not returned. Every two tokens of a pair have some posterior, and nearly all of
# these are too small to be worth storing.
_MIN_POSTERIOR = 0.1
# Jumps are counted in at most this many pairs, evenly spread. Counting them takes time, and there
# are only `kernels.JUMPS` weights to estimate in each direction.
_PAIRS_FOR_JUMPS = 2_000
# The second pass over a shard starts from trained links, so it needs only a few iterations.
_REFINING_ITERATIONS = 3
# Added to each word's expected number of unlinked tokens, so that any word may stay unlinked.
_UNLINKED_SMOOTHING = 0.1

_FIRST_HANGUL, _LAST_HANGUL = "\uac00", "\ud7a3"  # Unicode's block of Hangul syllables

_SOURCE, _TARGET = 0, 1  # positions in the lists that have an entry for each side


@dataclass(frozen=True)
class Aligner:
    """Links the words of sentence pairs, by IBM Model 1 and then an HMM.

    An aligner holds only settings: each call trains a new model on the text that it is given. The
    field names are the keys of a config's `[aligner]` section, and are stored in pipelines.

    Attributes:
        model1_iterations: The number of EM iterations of Model 1.
        hmm_iterations: The number of EM iterations of the HMM, which follow those.
        stem_length: Words are cut to this many characters, so that the inflected forms of a word
            share their counts. Shorter stems merge more unrelated words.
        same_spelling: The prior count of links between a source and a target stem that are spelled
            alike. It helps with names, numbers and loanwords.
        unlinked_odds: The prior odds that a token has no counterpart on the other side.
        smoothing: The prior count of links that every word has. They are spread over the words of
            the other side by frequency, so a rare word cannot be sure of its translation.
        leave_out: The share of a pair's own links that is taken out of the counts when that pair
            is aligned. At 0, a word seen once would confirm whatever it was first linked to. At 1,
            a pair is aligned only on the evidence of the other pairs and the priors.
        adapt: Whether a build first fits the pairs to the aligner: see `adapting`. That needs the
            source's tags, so the `align` step does it.
    """

    model1_iterations: int = 5
    hmm_iterations: int = 5
    stem_length: int = 4
    same_spelling: float = 1.0
    unlinked_odds: float = 0.1
    smoothing: float = 5.0
    leave_out: float = 0.7
    adapt: bool = False

    def __call__(self, source: Corpus, target: Corpus) -> Links:
        """Align sentence s of `source` with sentence s of `target`, for every s.

        A link's posterior is the geometric mean of its posteriors in the two directions. So the
        square of it is the product that the link counted by in training.
        """
        model = _Model(*self._stems(source, target), settings=self)
        model.train(self.model1_iterations, self.hmm_iterations)
        return model.links()

    def count(self, source: Corpus, target: Corpus, links: Links) -> LinkCounts:
        """Return the counts of one shard's links by pair of stems, to be summed for `refine`."""
        return LinkCounts.from_links(*self._stems(source, target), links)

    def refine(self, source: Corpus, target: Corpus, links: Links, counts: LinkCounts) -> Links:
        """Align one shard again, with the evidence of the whole corpus.

        Args:
            source: The source side of the shard.
            target: The target side of the shard.
            links: The links that the shard got alone. Training continues from them.
            counts: The sum of `count` over all the shards, including this one.
        """
        stems = self._stems(source, target)
        shard_counts = LinkCounts.from_links(*stems, links)
        model = _Model(*stems, settings=self, other_shards=counts.without(shard_counts))
        model.start_from(links)
        if self.hmm_iterations > 0:
            model.train(model1_iterations=0, hmm_iterations=_REFINING_ITERATIONS)
        else:
            model.train(model1_iterations=_REFINING_ITERATIONS, hmm_iterations=0)
        return model.links()

    def _stems(self, source: Corpus, target: Corpus) -> tuple[Corpus, Corpus]:
        to_stem = partial(stem, length=self.stem_length)
        return source.map_words(to_stem), target.map_words(to_stem)


@lru_cache(2**18)
def stem(word: str, length: int = 4) -> str:
    """Return the first `length` letters of a word, after folding it and removing its accents.

    A character of Hangul is a block of two or three letters, so half as many of those are taken.
    """
    key = strip_accents(fold(word))
    return key[: (length + 1) // 2 if _FIRST_HANGUL <= key[:1] <= _LAST_HANGUL else length]


class _Model:
    """The state of EM on one set of sentence pairs. `table` explains the cells.

    Attributes:
        sides: The source and the target, as stems. The lists below follow this order.
        table: The link counts by pair of words, as of the last maximization step.
        posteriors: float32 [cells], the product of each link's posteriors in the two directions.
        token_links: For each side, float32 [tokens]: the sum of `posteriors` over a token's cells.
        prior_links: For each side, [words]: the links that a word has from the priors.
        word_counts: For each side, [words]: the number of a word's tokens.
        jumps: float32 [2, JUMPS], the HMM's jump weights within the source and within the target.
        token_rows: [source tokens], where the row of each token's word starts in the table.
        pair_lengths: [pairs], the length of the longer sentence of each pair.
        chunks: Ranges of pairs with about equal numbers of cells, for the threads.
    """

    def __init__(
        self,
        source: Corpus,
        target: Corpus,
        settings: Aligner,
        other_shards: OtherShardCounts | None = None,
    ) -> None:
        self.sides = source, target
        self.settings = settings

        prior = _same_spelling_prior(source, target, settings.same_spelling)
        self.prior_links = [prior.sum(axis=1), prior.sum(axis=0)]
        if other_shards:
            prior += other_shards.links
            self.prior_links = [
                self.prior_links[side] + other_shards.totals[side] for side in (_SOURCE, _TARGET)
            ]

        self.table = TranslationTable(source, target, prior)
        self.token_rows = self.table.row_offsets[source.ids]
        self.chunks = split_work(self.table.cell_offsets[source.offsets])
        self.pair_lengths = np.maximum(source.lengths, target.lengths)
        self.word_counts = [text.word_counts() for text in self.sides]

        # With no links yet, the first expectation step goes by the priors and word frequencies.
        self.jumps = _initial_jumps()
        self.posteriors = np.zeros(len(self.table.cell_slots), np.float32)
        self.token_links = [np.zeros(len(text.ids), np.float32) for text in self.sides]

    def start_from(self, links: Links) -> None:
        """Set the posteriors to those of earlier links. The jump weights are learned anew."""
        link_tokens = links.tokens(*self.sides)
        products = links.posterior**2
        self.posteriors[self.table.cell_offsets[link_tokens[_SOURCE]] + links.target] = products
        for token_links, tokens in zip(self.token_links, link_tokens, strict=True):
            token_links[:] = np.bincount(tokens, products, minlength=len(token_links))

    def train(self, model1_iterations: int, hmm_iterations: int) -> None:
        """Run EM iterations of Model 1, and then of the HMM."""
        schedule = [False] * model1_iterations + [True] * hmm_iterations
        for use_hmm in track(schedule, "Aligning words"):
            self.table.recount(self.posteriors)
            jump_counts = self._update_posteriors(use_hmm)
            if use_hmm:
                smoothed = jump_counts + 1.0  # add-one smoothing, so that no jump is impossible
                self.jumps[:] = smoothed / smoothed.sum(axis=-1, keepdims=True)

    def _word_stats(self, side: int) -> np.ndarray:
        """Return the statistics of each token's word, as float32 [tokens, 3], for one side.

        The columns are `LINKED`, `FREQUENCY` and `UNLINKED` of `kernels`.
        """
        text, counts = self.sides[side], self.word_counts[side]
        linked = np.bincount(text.ids, self.token_links[side], minlength=len(counts))
        unlinked = np.maximum(counts - linked, 0) + _UNLINKED_SMOOTHING
        columns = [
            linked + self.prior_links[side],
            counts / counts.sum(),
            self.settings.unlinked_odds * unlinked / unlinked.sum(),
        ]
        return np.stack(columns, axis=1, dtype=np.float32).take(text.ids, axis=0)

    def _update_posteriors(self, use_hmm: bool) -> np.ndarray:
        """Run the expectation step, and return the expected jumps, as [2, JUMPS]."""
        source, target = self.sides
        source_stats, target_stats = in_parallel(self._word_stats, (_SOURCE, _TARGET))

        def expect_chunk(chunk: tuple[int, int]) -> np.ndarray:
            start_pair, end_pair = chunk
            jump_counts = np.zeros(self.jumps.shape)
            kernels.expect(
                start_pair,
                end_pair,
                source_offsets=source.offsets,
                target_offsets=target.offsets,
                cell_offsets=self.table.cell_offsets,
                token_rows=self.token_rows,
                cell_slots=self.table.cell_slots,
                counts=self.table.counts,
                source_stats=source_stats,
                target_stats=target_stats,
                source_links=self.token_links[_SOURCE],
                target_links=self.token_links[_TARGET],
                jumps=self.jumps,
                smoothing=np.float32(self.settings.smoothing),
                leave_out=np.float32(self.settings.leave_out),
                use_hmm=use_hmm,
                jump_stride=len(source) // _PAIRS_FOR_JUMPS + 1,
                posteriors=self.posteriors,
                jump_counts=jump_counts,
                matrices=kernels.scratch(self.pair_lengths[start_pair:end_pair].max()),
            )
            return jump_counts

        return np.sum(in_parallel(expect_chunk, self.chunks), axis=0)

    def links(self) -> Links:
        """Return the links whose posterior is at least `_MIN_POSTERIOR`."""
        source, cell_offsets = self.sides[_SOURCE], self.table.cell_offsets

        def strong_cells(chunk: tuple[int, int]) -> np.ndarray:
            """Return [2, links]: the cell of each link in these pairs, and its source token."""
            start, end = cell_offsets[source.offsets[list(chunk)]]
            cells = start + np.flatnonzero(self.posteriors[start:end] >= _MIN_POSTERIOR**2)
            return np.stack([cells, np.searchsorted(cell_offsets, cells, side="right") - 1])

        no_links = np.empty((2, 0), int)  # lets this work without any pairs
        cells, source_tokens = np.hstack([no_links, *in_parallel(strong_cells, self.chunks)])
        pairs = source.sentence_of_token()[source_tokens]
        return Links(
            pair=pairs.astype(np.int32),
            source=(source_tokens - source.offsets[pairs]).astype(np.int32),
            target=(cells - cell_offsets[source_tokens]).astype(np.int32),
            posterior=np.minimum(np.sqrt(self.posteriors[cells]), 1),  # rounding may exceed 1
        )


def _same_spelling_prior(source: Corpus, target: Corpus, count: float) -> sparse.csr_array:
    """Return [source words, target words], with `count` where the two are the same string."""
    target_ids = source.word_ids_in(target)
    source_ids = np.flatnonzero(target_ids >= 0)
    return sparse.csr_array(
        (np.full(len(source_ids), count), (source_ids, target_ids[source_ids])),
        shape=(len(source.words), len(target.words)),
    )


def _initial_jumps() -> np.ndarray:
    """Return the jump weights that the HMM starts with, as float32 [2, JUMPS].

    A jump of +1, to the next token, has the largest weight, and each step away from it halves the
    weight. A far jump, to any position, weighs as much as all the near jumps together.
    """
    distances = np.arange(-kernels.REACH, kernels.REACH + 1)
    near = 0.5 ** np.abs(distances - 1)
    return np.tile(np.append(near, near.sum()), (2, 1)).astype(np.float32)

"""The translation table: expected links between the words that share a pair.

A pair of I source and J target words owns I * J consecutive *cells*, source-major. A cell holds
the place of its target word in its source word's row of the table.
"""

import numpy as np
from scipy import sparse

from ..runtime.compiling import no_alloc_kernel
from ..runtime.simd import prefetch
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus, offsets_from

_AHEAD = 8  # a word's tokens lie far apart, so their cells are asked for this many in advance


class Table:
    def __init__(self, source: Corpus, target: Corpus, prior: sparse.csr_array) -> None:
        """`prior` [source words, target words] are links credited in advance."""
        pairs = source.sentence_of_token()
        widths = target.lengths[pairs]
        self.token_cells = offsets_from(widths)  # where each source token's cells start
        narrow = source.ids.astype(np.min_scalar_type(len(source.words)))  # sorts by radix
        by_word = np.argsort(narrow, kind="stable")
        # For each source token, by word: its first cell, its number of cells, its first target.
        columns = self.token_cells, widths, target.offsets[pairs]
        self.spans = np.zeros((3, len(by_word) + _AHEAD), np.int64)
        in_parallel(
            lambda n: columns[n].take(by_word, out=self.spans[n, :-_AHEAD], mode="clip"), range(3)
        )
        self.word_tokens = offsets_from(source.word_counts())
        word_cells = np.bincount(source.ids, widths, len(source.words)).astype(np.int64)
        self.rows = offsets_from(np.minimum(word_cells, len(target.words)))
        self.shards = split_work(offsets_from(word_cells))
        self.cells = np.empty(self.token_cells[-1], np.int32)
        self.counts = np.empty(self.rows[-1], np.float32)
        self.prior_offsets = prior.indptr.astype(np.int64)
        self.prior_places = prior.indices.astype(np.int32)
        self.prior_counts = prior.data.astype(np.float32)
        self.row_sizes = np.zeros(len(source.words), np.int32)

        def index(words: tuple[int, int]) -> None:
            _index(
                *words,
                self.word_tokens,
                self.spans,
                target.ids,
                self.cells,
                self.row_sizes,
                self.prior_offsets,
                self.prior_places,
                np.full(len(target.words), -1),
            )

        in_parallel(index, self.shards)

    def recount(self, posteriors: np.ndarray) -> None:
        """The prior, plus posteriors [cells]. Each thread has rows of its own."""

        def count(words: tuple[int, int]) -> None:
            _count(
                *words,
                self.word_tokens,
                self.spans,
                self.cells,
                posteriors,
                self.rows,
                self.row_sizes,
                self.prior_offsets,
                self.prior_places,
                self.prior_counts,
                self.counts,
            )

        in_parallel(count, self.shards)


@no_alloc_kernel
def _index(
    first: int,
    last: int,
    word_tokens: np.ndarray,
    spans: np.ndarray,
    target: np.ndarray,
    cells: np.ndarray,
    row_sizes: np.ndarray,
    prior_offsets: np.ndarray,
    prior_places: np.ndarray,
    number_of: np.ndarray,
) -> None:
    """Fill the cells of source words first..last, and turn the prior's columns into places too.

    Words are taken one at a time, so one array over the target words serves as a hash table.
    """
    numbered = 0
    for word in range(first, last):
        base = numbered
        for n in range(word_tokens[word], word_tokens[word + 1]):
            prefetch(cells, spans[0, n + _AHEAD])
            prefetch(target, spans[2, n + _AHEAD])
            own, others = cells[spans[0, n] :], target[spans[2, n] :]
            for j in range(spans[1, n]):
                other = np.uint32(others[j])
                is_new = number_of[other] < base
                number_of[other] = numbered if is_new else number_of[other]
                numbered += is_new
                own[j] = number_of[other] - base
        row_sizes[word] = numbered - base
        for n in range(prior_offsets[word], prior_offsets[word + 1]):
            prior_places[n] = max(number_of[prior_places[n]] - base, -1)


@no_alloc_kernel
def _count(
    first: int,
    last: int,
    word_tokens: np.ndarray,
    spans: np.ndarray,
    cells: np.ndarray,
    posteriors: np.ndarray,
    rows: np.ndarray,
    row_sizes: np.ndarray,
    prior_offsets: np.ndarray,
    prior_places: np.ndarray,
    prior_counts: np.ndarray,
    counts: np.ndarray,
) -> None:
    for word in range(first, last):
        row = counts[rows[word] :]
        for place in range(row_sizes[word]):
            row[place] = 0
        for n in range(prior_offsets[word], prior_offsets[word + 1]):
            if prior_places[n] >= 0:
                row[prior_places[n]] += prior_counts[n]
        for n in range(word_tokens[word], word_tokens[word + 1]):
            prefetch(cells, spans[0, n + _AHEAD])
            prefetch(posteriors, spans[0, n + _AHEAD])
            places, values = cells[spans[0, n] :], posteriors[spans[0, n] :]
            for j in range(spans[1, n]):
                row[np.uint32(places[j])] += values[j]

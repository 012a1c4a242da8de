"""The translation table: the expected number of links between each source and target word.

A full matrix of source by target words would be too large, and a hash table too slow for the
innermost loop. So each possible link finds its entry once, and remembers where that is.

- A *cell* is one possible link. A pair of I source and J target tokens has I * J consecutive
  cells: first the J cells of its first source token, then those of the second, and so on. The
  aligner keeps its posteriors in an array [cells] with this layout.
- Each source word has a *row* of the table, with a *slot* for each target word that occurs in a
  pair with it. Slots are numbered from 0, in the order in which those words are met.

For source token t and the token at position j of its target sentence, the count of their words is

    counts[row_offsets[source.ids[t]] + cell_slots[cell_offsets[t] + j]]
"""

import numpy as np
from scipy import sparse

from ..runtime.compiling import no_alloc_kernel
from ..runtime.simd import prefetch
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus, offsets_from

# The kernels visit all the tokens of one word together, and these lie far apart in memory. So
# they ask the processor for a token's cells this many tokens before they need them.
_PREFETCH_DISTANCE = 8

# The rows of `TranslationTable.token_spans`. For a source token, they give its first cell, and the
# length and the first token of its target sentence. That length is also its number of cells.
_FIRST_CELL, _TARGET_LENGTH, _FIRST_TARGET_TOKEN = range(3)


class TranslationTable:
    """Expected link counts for the words that share a pair. `recount` fills in the counts.

    Attributes:
        counts: float32, the slots of all the rows.
        row_offsets: [source words + 1], where each row starts in `counts`.
        row_sizes: [source words], the number of slots that each row uses. It may have more room.
        cell_offsets: [source tokens + 1], the first cell of each source token.
        cell_slots: int32 [cells], the slot of each cell's target word in its source word's row.
        token_spans: [3, source tokens + padding], for the source tokens sorted by word.
        word_offsets: [source words + 1], where each word's tokens start in `token_spans`.
        prior_offsets: [source words + 1], where each word's entries start in the next two arrays.
        prior_slots: [prior entries], each entry's slot, or -1 if its two words share no pair.
        prior_counts: [prior entries], each entry's number of links.
        chunks: Ranges of source words with about equal numbers of cells, for the threads.
    """

    def __init__(self, source: Corpus, target: Corpus, prior: sparse.csr_array) -> None:
        """Lay out the table. `prior` [source words, target words] is added to every recount."""
        token_pairs = source.sentence_of_token()
        target_lengths = target.lengths[token_pairs]
        self.cell_offsets = offsets_from(target_lengths)
        self.token_spans = _sort_by_word(
            source, [self.cell_offsets, target_lengths, target.offsets[token_pairs]]
        )
        self.word_offsets = offsets_from(source.word_counts())

        cells_by_word = np.bincount(source.ids, target_lengths, len(source.words)).astype(np.int64)
        self.chunks = split_work(offsets_from(cells_by_word))
        # A row cannot need more slots than its word has cells, or than there are target words.
        self.row_offsets = offsets_from(np.minimum(cells_by_word, len(target.words)))
        self.row_sizes = np.zeros(len(source.words), np.int32)
        self.cell_slots = np.empty(self.cell_offsets[-1], np.int32)
        self.counts = np.empty(self.row_offsets[-1], np.float32)

        self.prior_offsets = prior.indptr.astype(np.int64)
        self.prior_slots = prior.indices.astype(np.int32)  # word ids, until `_assign_slots` runs
        self.prior_counts = prior.data.astype(np.float32)

        def assign_chunk(chunk: tuple[int, int]) -> None:
            _assign_slots(
                *chunk,
                word_offsets=self.word_offsets,
                token_spans=self.token_spans,
                target_ids=target.ids,
                cell_slots=self.cell_slots,
                row_sizes=self.row_sizes,
                prior_offsets=self.prior_offsets,
                prior_slots=self.prior_slots,
                serial_of=np.full(len(target.words), -1),
            )

        in_parallel(assign_chunk, self.chunks)

    def recount(self, posteriors: np.ndarray) -> None:
        """Set `counts` to the prior plus the sum of `posteriors` [cells] for each pair of words.

        The work is divided by source word, so no two threads write to the same row.
        """

        def count_chunk(chunk: tuple[int, int]) -> None:
            _count_links(
                *chunk,
                word_offsets=self.word_offsets,
                token_spans=self.token_spans,
                cell_slots=self.cell_slots,
                posteriors=posteriors,
                row_offsets=self.row_offsets,
                row_sizes=self.row_sizes,
                prior_offsets=self.prior_offsets,
                prior_slots=self.prior_slots,
                prior_counts=self.prior_counts,
                counts=self.counts,
            )

        in_parallel(count_chunk, self.chunks)


def _sort_by_word(source: Corpus, token_arrays: list[np.ndarray]) -> np.ndarray:
    """Stack arrays that have a value for each token, with the tokens sorted by their word ids.

    Each row of the result ends in `_PREFETCH_DISTANCE` zeros, so that the kernels can read ahead.
    """
    # numpy uses its fast radix sort only for integers of up to 16 bits.
    narrow_ids = source.ids.astype(np.min_scalar_type(len(source.words)))
    order = np.argsort(narrow_ids, kind="stable")
    stacked = np.zeros((len(token_arrays), len(order) + _PREFETCH_DISTANCE), np.int64)

    def fill_row(row: int) -> None:
        # No index is out of range. With the default mode, numpy would copy through a buffer.
        token_arrays[row].take(order, out=stacked[row, : len(order)], mode="clip")

    in_parallel(fill_row, range(len(token_arrays)))
    return stacked


@no_alloc_kernel
def _assign_slots(
    start_word: int,
    end_word: int,
    word_offsets: np.ndarray,
    token_spans: np.ndarray,
    target_ids: np.ndarray,
    cell_slots: np.ndarray,
    row_sizes: np.ndarray,
    prior_offsets: np.ndarray,
    prior_slots: np.ndarray,
    serial_of: np.ndarray,
) -> None:
    """Fill `cell_slots` and `row_sizes` for a range of source words, whose end is exclusive.

    This also turns their `prior_slots` from target word ids into slots. `target_ids` [target
    tokens] is the target text, and the other arrays are those of `TranslationTable`.

    `serial_of` [target words] is scratch, and starts as -1. Every new slot gets a serial number,
    which runs on from row to row, and `serial_of` holds each target word's latest. A number from
    before the current row means that the word has no slot in this row yet. So the array serves as
    a hash table that never has to be cleared.
    """
    next_serial = 0
    for word in range(start_word, end_word):
        row_serial = next_serial  # the serial number of this row's slot 0
        for n in range(word_offsets[word], word_offsets[word + 1]):
            prefetch(cell_slots, token_spans[_FIRST_CELL, n + _PREFETCH_DISTANCE])
            prefetch(target_ids, token_spans[_FIRST_TARGET_TOKEN, n + _PREFETCH_DISTANCE])
            slots = cell_slots[token_spans[_FIRST_CELL, n] :]
            target_sentence = target_ids[token_spans[_FIRST_TARGET_TOKEN, n] :]
            for j in range(token_spans[_TARGET_LENGTH, n]):
                # An unsigned index saves numba's check for negative ones.
                target_word = np.uint32(target_sentence[j])
                # This is written without an `if`, whose outcome the processor could not predict.
                is_new = serial_of[target_word] < row_serial
                serial_of[target_word] = next_serial if is_new else serial_of[target_word]
                next_serial += is_new
                slots[j] = serial_of[target_word] - row_serial
        row_sizes[word] = next_serial - row_serial
        for n in range(prior_offsets[word], prior_offsets[word + 1]):
            prior_slots[n] = max(serial_of[prior_slots[n]] - row_serial, -1)


@no_alloc_kernel
def _count_links(
    start_word: int,
    end_word: int,
    word_offsets: np.ndarray,
    token_spans: np.ndarray,
    cell_slots: np.ndarray,
    posteriors: np.ndarray,
    row_offsets: np.ndarray,
    row_sizes: np.ndarray,
    prior_offsets: np.ndarray,
    prior_slots: np.ndarray,
    prior_counts: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Rewrite the rows of `counts` for a range of source words, whose end is exclusive.

        row[slot] = the slot's prior count + the sum of the posteriors of its cells

    `posteriors` is [cells], and the other arrays are those of `TranslationTable`.
    """
    for word in range(start_word, end_word):
        row = counts[row_offsets[word] :]
        for slot in range(row_sizes[word]):
            row[slot] = 0
        for n in range(prior_offsets[word], prior_offsets[word + 1]):
            if prior_slots[n] >= 0:
                row[prior_slots[n]] += prior_counts[n]
        for n in range(word_offsets[word], word_offsets[word + 1]):
            prefetch(cell_slots, token_spans[_FIRST_CELL, n + _PREFETCH_DISTANCE])
            prefetch(posteriors, token_spans[_FIRST_CELL, n + _PREFETCH_DISTANCE])
            slots = cell_slots[token_spans[_FIRST_CELL, n] :]
            token_posteriors = posteriors[token_spans[_FIRST_CELL, n] :]
            for j in range(token_spans[_TARGET_LENGTH, n]):
                row[np.uint32(slots[j])] += token_posteriors[j]

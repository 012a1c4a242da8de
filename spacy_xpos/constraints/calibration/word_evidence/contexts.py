"""The blocks that describe where a word stands in its sentences."""

import numpy as np
from scipy import sparse

from ....text.corpus import Corpus
from ...normalize import normalize_rows
from .vocabulary import Blocks, Vocabulary


def context_blocks(vocabulary: Vocabulary, guess: np.ndarray) -> Blocks:
    """Describe the contexts of each word, given a guess [folded words, 17] at every word's tags."""
    text = vocabulary.folded_text
    # A neighbour beyond the edge of the sentence gets an extra row, and the extra tag EDGE.
    neighbour_tags = np.pad(guess, (0, 1)).astype(np.float32)
    neighbour_tags[-1, -1] = 1

    blocks: Blocks = {}
    for side, offset in (("before", -1), ("after", 1)):
        adjacent = _neighbour_counts(text, offset)
        further = _neighbour_counts(text, 2 * offset)
        uses = adjacent.sum(axis=1)[:, None]
        commonest = adjacent.max(axis=1).toarray().reshape(-1, 1)
        blocks |= {
            # How much more often than usual each tag, or the edge of the sentence, is on that side.
            f"contexts.{side}": _difference_from_usual(adjacent @ neighbour_tags),
            # The same for the next word but one.
            f"contexts.two_{side}": _difference_from_usual(further @ neighbour_tags),
            # The same for the tags of the other words that have this word's neighbours there.
            f"contexts.shared_{side}": _tags_in_same_contexts(adjacent, vocabulary.folded_guess),
            # The log of the number of different neighbours per token.
            f"contexts.variety_{side}": 2
            * np.log((np.diff(adjacent.indptr)[:, None] + 1) / (uses + 1)),
            # The share of the commonest neighbour, which is high in a fixed expression.
            f"contexts.commonest_{side}": 2 * commonest / (uses + 2),
            # How much more frequent than usual the neighbours are.
            f"contexts.frequency_{side}": _frequency_of_neighbours(adjacent),
        }
    return {name: vocabulary.if_seen(rows) for name, rows in blocks.items()}


def _neighbour_counts(text: Corpus, offset: int) -> sparse.csr_array:
    """Count the words at an offset from each word, as [words, words + 1]. The last is the edge."""
    size = len(text.words)
    ones = np.ones(len(text.ids), np.float32)
    return sparse.csr_array((ones, (text.ids, text.neighbour_ids(offset))), shape=(size, size + 1))


def _difference_from_usual(tag_counts: np.ndarray, smoothing: float = 1) -> np.ndarray:
    """Return sqrt p(tag | word) - sqrt p(tag), scaled, given counts [words, tags]."""
    usual = normalize_rows(tag_counts.sum(axis=0))
    return 4 * (np.sqrt(normalize_rows(tag_counts + smoothing * usual)) - np.sqrt(usual))


def _tags_in_same_contexts(counts: sparse.csr_array, guess: np.ndarray) -> np.ndarray:
    """Return [words, 17]: what kind of word could stand in each word's place.

    This does the job of a word cluster, but changes smoothly with the text. With the weights
    a[w, n] = sqrt(counts[w, n]) for a word w and a neighbour n, it is the distribution

        sum_n a[w, n] * (sum_{v != w} a[v, n] * guess[v]) / (that inner sum over all tags + 2)
    """
    weights = counts.sqrt()
    by_neighbour = weights.T @ guess
    words, neighbours = weights.nonzero()
    others_total = by_neighbour.sum(axis=1)[neighbours] - weights.data * guess.sum(axis=1)[words]
    scaled = weights.copy()
    scaled.data /= np.maximum(others_total, 0) + 2
    own_part = (scaled * weights).sum(axis=1)[:, None] * guess
    return _difference_from_usual(np.maximum(scaled @ by_neighbour - own_part, 0), smoothing=0.5)


def _frequency_of_neighbours(counts: sparse.csr_array) -> np.ndarray:
    """Return [words, 1]: the mean log frequency of a word's neighbours, less the usual one."""
    frequencies = normalize_rows(counts.sum(axis=0))
    log_frequencies = np.log(frequencies + 2e-5)
    differences = log_frequencies - frequencies @ log_frequencies
    return ((counts @ differences) / (counts.sum(axis=1) + 1) / 1.5)[:, None]

"""Das and Petrov's (2011) graph over trigram types, and label propagation in it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..runtime.progress import announce, track
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold
from .neighbours import nearest_neighbours

# Table 1, as positions in the window x1 x2 x3 x4 x5. The ninth template is the suffix of x3.
_TEMPLATES = ((1, 2, 3, 4, 5), (2, 3, 4), (1, 2), (4, 5), (3,), (2, 4), (2, 4, 5), (1, 2, 4))
_SUFFIX = 3


@dataclass(frozen=True)
class GraphPropagation:
    neighbours: int = 5
    iterations: int = 10  # 0 stops after the first stage: the paper's "No LP"
    nu: float = 2e-6
    max_trigrams: int = 2_000_000  # the text is cut after this many types
    breadth: int = 200  # see `nearest_neighbours`

    def __call__(self, text: Corpus, votes: np.ndarray) -> np.ndarray:
        """[words, K]: equation 6, with zeros for a word that nothing reaches."""
        keys, groups = text.group_words(fold)
        folded = within_limit(Corpus(keys, groups[text.ids], text.offsets), self.max_trigrams)
        vertices = number_tuples(folded, (2, 3, 4))
        labels = _shares(sum_rows(vertices, votes[: len(vertices)], vertices.max() + 1))  # eq. 1
        if self.iterations:
            announce(f"  Finding the neighbours of {len(labels):,} trigrams")
            edges = nearest_neighbours(pmi_vectors(folded, vertices), self.neighbours, self.breadth)
            labels = propagate(labels, *edges, self.nu, self.iterations)
        centres = np.empty(len(labels), np.int32)
        centres[vertices] = folded.ids
        return _shares(sum_rows(centres, labels, len(keys)))[groups]


def within_limit(text: Corpus, max_trigrams: int) -> Corpus:
    """The first sentences, up to the one that brings the trigram types to the limit."""
    firsts = np.sort(np.unique(number_tuples(text, (2, 3, 4)), return_index=True)[1])
    if len(firsts) <= max_trigrams:
        return text
    offsets = text.offsets[: np.searchsorted(text.offsets, firsts[max_trigrams - 1], "right") + 1]
    return Corpus(text.words, text.ids[: offsets[-1]], offsets)


def number_tuples(text: Corpus, places: tuple[int, ...]) -> np.ndarray:
    """[tokens]: one number for each distinct tuple of the words at these places in the window."""
    numbers = np.zeros(len(text.ids), np.int64)
    for place in places:
        combined = numbers * (len(text.words) + 1) + text.shifted(place - 3)
        numbers = np.unique(combined, return_inverse=True)[1]
    return numbers


def _instances(text: Corpus) -> Iterator[np.ndarray]:
    yield from (number_tuples(text, places) for places in _TEMPLATES)
    yield text.map_words(lambda word: word[-_SUFFIX:]).ids


def pmi_vectors(text: Corpus, vertices: np.ndarray) -> sparse.csr_array:
    """[trigram types, features]: positive PMI, scaled to unit length.

    Features that only one trigram has count towards its length, and are then dropped.
    """
    uses, ones = np.bincount(vertices), np.ones(len(vertices), np.float32)
    squares, blocks = np.zeros(len(uses)), []
    for instances in _instances(text):
        counts = sparse.csr_array((ones, (vertices, instances))).tocoo()
        expected = uses[counts.row] * np.bincount(instances)[counts.col] / len(vertices)
        pmi = np.maximum(np.log(counts.data / expected), 0).astype(np.float32)
        squares += np.bincount(counts.row, pmi**2, len(uses))
        shared = np.flatnonzero((np.bincount(counts.col)[counts.col] > 1) & (pmi > 0))
        kept, columns = np.unique(counts.col[shared], return_inverse=True)
        places = counts.row[shared].astype(np.int32), columns.astype(np.int32)
        blocks.append(sparse.csr_array((pmi[shared], places), (len(uses), len(kept))))
    vectors = sparse.csr_array(sparse.hstack(blocks, format="csr"))
    vectors.data /= np.repeat(np.sqrt(squares), np.diff(vectors.indptr))
    return vectors


def propagate(
    seeds: np.ndarray, neighbours: np.ndarray, weights: np.ndarray, nu: float, iterations: int
) -> np.ndarray:
    """Equations 3 to 5. A row of seeds [vertices, K] that is not zero stays; for the others

    q[i] = (sum_j w[i, j] * q[j] + nu * uniform) / (sum_j w[i, j] + nu), from q = uniform.
    """
    vertices, tags = seeds.shape
    free = np.flatnonzero(~seeds.any(axis=1))
    offsets = np.arange(len(free) + 1) * neighbours.shape[1]
    edges = (weights[free].ravel(), neighbours[free].ravel(), offsets)
    graph = sparse.csr_array(edges, (len(free), vertices))
    totals = weights[free].sum(axis=1, keepdims=True) + nu
    labels = seeds.copy()
    labels[free] = 1 / tags
    for _ in track(range(iterations), "Propagating labels"):
        labels[free] = (graph @ labels + nu / tags) / totals
    return labels


def _shares(counts: np.ndarray) -> np.ndarray:
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-12)

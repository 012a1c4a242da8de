"""Label propagation in a graph of trigrams, from Das and Petrov (2011), sections 3 to 5.

Each *vertex* is a trigram type x2 x3 x4 of the target text, and stands for its middle word in
that context. Edges join it to the trigrams that occur in the most similar windows x1 x2 x3 x4 x5.
Projected tags label some of the vertices, and spread along the edges to the others. The paper's
English vertices are not built, because the tokens' votes already hold what they would pass on.

Equation and table numbers are the paper's. In shapes, K is the size of the tagset.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..runtime.progress import announce, track
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold
from .neighbours import nearest_neighbours
from .normalize import to_distributions

# Positions in the window x1 x2 x3 x4 x5.
_CENTRE = 3
_TRIGRAM = (2, 3, 4)
# The first eight feature templates of table 1. The ninth is the suffix of the centre word.
_TEMPLATES = (
    (1, 2, 3, 4, 5),  # trigram + context
    _TRIGRAM,
    (1, 2),  # left context
    (4, 5),  # right context
    (_CENTRE,),
    (2, 4),  # trigram - centre word
    (2, 4, 5),  # left word + right context
    (1, 2, 4),  # left context + right word
)
_SUFFIX_LENGTH = 3  # table 1 does not give one


@dataclass(frozen=True)
class GraphPropagation:
    """A graph part that gives each word a distribution over tags, by label propagation.

    All defaults except `breadth` are the paper's (sections 3.2, 4 and 6.4).

    Attributes:
        neighbours: The number of most similar vertices from which a vertex takes its labels, n in
            the paper. More neighbours reach more vertices, over weaker edges.
        iterations: The number of updates by equation 3. Each carries labels one edge further.
            With 0, no edges are built and only equation 1 is used: the paper's "No LP" model.
        nu: The weight of the uniform distribution in equations 4 and 5. Higher values make the
            propagated labels flatter. With 0, the labels of a vertex without edges are undefined.
        max_trigrams: The graph is built from the first sentences that hold this many trigram
            types. This limits its time and memory.
        breadth: How many candidate neighbours each feature proposes: see `nearest_neighbours`.
            Higher values miss fewer true neighbours, and take longer.
    """

    neighbours: int = 5
    iterations: int = 10
    nu: float = 2e-6
    max_trigrams: int = 2_000_000
    breadth: int = 200

    def __call__(self, text: Corpus, votes: np.ndarray) -> np.ndarray:
        """Return p(tag | word) of equation 6 as [words, K], given votes [tokens, K].

        All spellings of a word get the same row. The row is zero if the word occurs only after
        the limit of `max_trigrams`, or if it has no votes and `iterations` is 0.
        """
        folded_words, folded_ids = text.group_words(fold)
        folded = Corpus(words=folded_words, ids=folded_ids[text.ids], offsets=text.offsets)
        folded = truncate_to_trigrams(folded, self.max_trigrams)
        vertices = number_tuples(folded, _TRIGRAM)

        # The first stage, equation 1: a vertex gets the tags projected to its middle word.
        votes = votes[: len(folded.ids)]
        distributions = to_distributions(sum_rows(vertices, votes, vertices.max() + 1))

        # The second stage, equations 3 to 5: labels spread to the vertices that have none.
        if self.iterations:
            announce(f"  Finding the neighbours of {len(distributions):,} trigrams")
            neighbours, similarities = nearest_neighbours(
                pmi_vectors(folded, vertices), self.neighbours, self.breadth
            )
            distributions = propagate(
                distributions, neighbours, similarities, self.nu, self.iterations
            )

        # Equation 6: sum over the trigram types that have the word in the middle.
        middle_words = np.empty(len(distributions), np.int32)
        middle_words[vertices] = folded.ids
        word_sums = sum_rows(middle_words, distributions, len(folded_words))
        return to_distributions(word_sums)[folded_ids]


def truncate_to_trigrams(text: Corpus, max_trigrams: int) -> Corpus:
    """Return the first sentences, up to the one in which the trigram types reach the limit.

    This is the truncation of section 6.4. The vocabulary and the word ids stay as they are.
    """
    _, first_tokens = np.unique(number_tuples(text, _TRIGRAM), return_index=True)
    if len(first_tokens) <= max_trigrams:
        return text
    token_at_limit = np.sort(first_tokens)[max_trigrams - 1]
    sentence_count = np.searchsorted(text.offsets, token_at_limit, side="right")
    offsets = text.offsets[: sentence_count + 1]
    return Corpus(words=text.words, ids=text.ids[: offsets[-1]], offsets=offsets)


def number_tuples(text: Corpus, places: tuple[int, ...]) -> np.ndarray:
    """Return [tokens]: an id for the tuple of words at these positions in each token's window.

    Equal tuples get equal ids, which run from 0 without gaps. `places` are positions from 1 to 5,
    and the token itself is 3, so (2, 3, 4) numbers the trigram types. A position outside the
    sentence holds a padding word.
    """
    tuple_ids = np.zeros(len(text.ids), np.int64)
    for position in places:
        pairs = tuple_ids * (len(text.words) + 1) + text.neighbour_ids(position - _CENTRE)
        # Numbering the tuples again after each word keeps the ids from overflowing.
        tuple_ids = np.unique(pairs, return_inverse=True)[1]
    return tuple_ids


def _features_by_template(text: Corpus) -> Iterator[np.ndarray]:
    """Yield [tokens] for each template of table 1: the id of its feature at each token."""
    for template in _TEMPLATES:
        yield number_tuples(text, template)
    yield text.map_words(lambda word: word[-_SUFFIX_LENGTH:]).ids


def pmi_vectors(text: Corpus, vertices: np.ndarray) -> sparse.csr_array:
    """Return the feature vectors [vertices, features] whose dot products are the edge weights.

    As in section 3.2, an entry is the pointwise mutual information of a vertex v and a feature f:

        PMI(v, f) = log(count(v, f) * tokens / (count(v) * count(f)))

    The paper sums the PMI of the features that two vertices share. We drop negative values and
    scale each vector to unit length, so that the similarity is a cosine. A feature that only one
    vertex has adds to no dot product, so it counts towards the length but gets no column.

    Args:
        text: The folded text.
        vertices: [tokens]. The vertex of each token, from `number_tuples`.
    """
    vertex_counts = np.bincount(vertices)
    vertex_total = len(vertex_counts)
    ones = np.ones(len(vertices), np.float32)
    squared_lengths = np.zeros(vertex_total)
    blocks = []
    for features in _features_by_template(text):
        # There is one entry for each vertex (row) and feature (column) that occur together.
        pairs = sparse.csr_array((ones, (vertices, features))).tocoo()
        by_chance = vertex_counts[pairs.row] * np.bincount(features)[pairs.col] / len(vertices)
        pmi = np.maximum(np.log(pairs.data / by_chance), 0).astype(np.float32)
        squared_lengths += np.bincount(pairs.row, weights=pmi**2, minlength=vertex_total)

        is_shared = np.bincount(pairs.col)[pairs.col] > 1
        entries = np.flatnonzero(is_shared & (pmi > 0))
        shared_features, columns = np.unique(pairs.col[entries], return_inverse=True)
        coordinates = pairs.row[entries].astype(np.int32), columns.astype(np.int32)
        shape = vertex_total, len(shared_features)
        blocks.append(sparse.csr_array((pmi[entries], coordinates), shape=shape))
    vectors = sparse.csr_array(sparse.hstack(blocks, format="csr"))
    vectors.data /= np.repeat(np.sqrt(squared_lengths), np.diff(vectors.indptr))
    return vectors


def propagate(
    seeds: np.ndarray, neighbours: np.ndarray, weights: np.ndarray, nu: float, iterations: int
) -> np.ndarray:
    """Return the label distributions q [vertices, K] after iterating equations 3 to 5.

    A labelled vertex keeps its seed. The others start from the uniform distribution U, and are
    all updated at once, with j running over the neighbours of i:

        q[i] = (sum_j w[i, j] * q[j] + nu * U) / (sum_j w[i, j] + nu)

    Args:
        seeds: [vertices, K]. The r of equation 1, with a row of zeros for an unlabelled vertex.
        neighbours: [vertices, n]. The vertices from which each one takes its labels.
        weights: [vertices, n]. The weights w of those edges.
        nu: The weight of the uniform distribution.
        iterations: The number of updates.
    """
    vertex_total, tag_total = seeds.shape
    unlabelled = np.flatnonzero(~seeds.any(axis=1))
    row_offsets = np.arange(len(unlabelled) + 1) * neighbours.shape[1]
    edges = sparse.csr_array(
        (weights[unlabelled].ravel(), neighbours[unlabelled].ravel(), row_offsets),
        shape=(len(unlabelled), vertex_total),
    )
    nu = max(nu, 1e-30)  # with 0, a vertex that has no neighbours would get 0 / 0
    kappa = weights[unlabelled].sum(axis=1, keepdims=True) + nu  # equation 5
    q = seeds.copy()
    q[unlabelled] = 1 / tag_total
    for _ in track(range(iterations), "Propagating labels"):
        q[unlabelled] = (edges @ q + nu / tag_total) / kappa  # the numerator is equation 4
    return q

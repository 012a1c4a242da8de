"""An approximate search for the nearest neighbours of sparse vectors, by cosine similarity.

It finds the edges of Das and Petrov's (2011) graph, section 3.2. The search itself is our own.

Comparing all pairs of vectors would take too long, so candidates come from an *inverted index*.
For each feature, the index has a list of *postings*: the vectors that have the feature, with its
weight in each of them. A *query* is a vector whose neighbours are wanted.
"""

import numpy as np
from scipy import sparse

from ..runtime.compiling import kernel
from ..runtime.threads import in_parallel, split_work

# For each neighbour that is wanted, this many candidates get their exact similarity computed.
# More would miss fewer true neighbours, and take longer.
_CANDIDATES_PER_NEIGHBOUR = 6


def nearest_neighbours(
    vectors: sparse.csr_array, count: int, breadth: int, rows: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Find the most similar other vectors for each query.

    Each feature of a query proposes the `breadth` vectors in which that feature has the largest
    weight. The most promising of these candidates are then compared with the query in full. So
    a true neighbour may be missed, but every similarity that is returned is exact.

    Args:
        vectors: [vectors, features]. Rows have at most unit length and no negative entries. Their
            similarity is their dot product.
        count: How many neighbours to find for each query.
        breadth: How many candidates a feature may propose. If no feature occurs in more vectors
            than this, the search is exact.
        rows: The row numbers of the queries. By default, every vector is a query.

    Returns:
        The neighbours' row numbers, int32 [queries, count], and their similarities, float32
        [queries, count], with the most similar first. Where a query has too few neighbours, the
        rest of both rows is 0.
    """
    queries = np.arange(vectors.shape[0]) if rows is None else rows
    postings = sparse.csr_array(vectors.T)
    _sort_rows_by_weight(postings.indptr, postings.indices, postings.data)
    neighbours = np.zeros((len(queries), count), np.int32)
    similarities = np.zeros((len(queries), count), np.float32)

    def search_chunk(bounds: tuple[int, int]) -> None:
        chunk = slice(*bounds)
        _search(
            queries=queries[chunk],
            offsets=vectors.indptr,
            features=vectors.indices,
            weights=vectors.data,
            posting_offsets=postings.indptr,
            posting_vectors=postings.indices,
            posting_weights=postings.data,
            breadth=breadth,
            neighbours=neighbours[chunk],
            similarities=similarities[chunk],
        )

    in_parallel(search_chunk, split_work(np.arange(len(queries) + 1)))
    return neighbours, similarities


@kernel
def _sort_rows_by_weight(offsets: np.ndarray, indices: np.ndarray, weights: np.ndarray) -> None:
    """Sort each row of a CSR matrix in place, with the largest weight first.

    `offsets` is [rows + 1], and `indices` and `weights` are [entries]. Ties keep their order.
    """
    for row in range(len(offsets) - 1):
        start, end = offsets[row], offsets[row + 1]
        order = np.argsort(-weights[start:end], kind="mergesort") + start
        indices[start:end], weights[start:end] = indices[order], weights[order]


@kernel
def _insert_ranked(items: np.ndarray, scores: np.ndarray, item: int, score: float) -> None:
    """Insert an item into `items` [n] and `scores` [n], which are sorted with the best first.

    The last item drops out, so the caller must check that the new score is higher than its score.
    """
    rank = len(scores) - 1
    while rank > 0 and score > scores[rank - 1]:
        items[rank], scores[rank] = items[rank - 1], scores[rank - 1]
        rank -= 1
    items[rank], scores[rank] = item, score


@kernel
def _search(
    queries: np.ndarray,
    offsets: np.ndarray,
    features: np.ndarray,
    weights: np.ndarray,
    posting_offsets: np.ndarray,
    posting_vectors: np.ndarray,
    posting_weights: np.ndarray,
    breadth: int,
    neighbours: np.ndarray,
    similarities: np.ndarray,
) -> None:
    """Write the neighbours of each query q, and their similarities.

        partial[v]    = sum of weight[q, f] * weight[v, f] over the features f that propose v
        similarity[v] = the same sum over all features

    No weight is negative, so `partial` is a lower bound of the similarity. The vectors with the
    highest bounds form a shortlist, and only their similarities are computed.

    Args:
        queries: [queries]. Row numbers of the vectors.
        offsets: [vectors + 1]. With the next two, the vectors as a CSR matrix.
        features: [entries].
        weights: [entries].
        posting_offsets: [features + 1]. With the next two, the inverted index as a CSR matrix,
            with the largest weight first in each row.
        posting_vectors: [entries].
        posting_weights: [entries].
        breadth: How many postings of each feature are read.
        neighbours: [queries, count]. Output, which must start as zeros.
        similarities: [queries, count]. Output, which must start as zeros.
    """
    partial = np.zeros(len(offsets) - 1, np.float32)
    candidates = np.empty(len(offsets), np.int32)
    dense_query = np.zeros(len(posting_offsets) - 1, np.float32)
    shortlist = np.empty(_CANDIDATES_PER_NEIGHBOUR * neighbours.shape[1], np.int32)
    shortlist_bounds = np.empty(len(shortlist), np.float32)
    for result_row, query in enumerate(queries):
        # Collect the candidates, and sum their partial similarities.
        candidate_count = 0
        for entry in range(offsets[query], offsets[query + 1]):
            dense_query[features[entry]] = weights[entry]
            start = posting_offsets[features[entry]]
            for posting in range(start, min(posting_offsets[features[entry] + 1], start + breadth)):
                # To avoid a branch, the vector is always written, but counted only if it is new.
                # That is why `candidates` has one spare slot.
                candidates[candidate_count] = posting_vectors[posting]
                candidate_count += partial[posting_vectors[posting]] == 0
                partial[posting_vectors[posting]] += weights[entry] * posting_weights[posting]

        # Shortlist the best candidates, and clear `partial` for the next query.
        shortlist_bounds[:] = 0
        for candidate in candidates[:candidate_count]:
            if partial[candidate] > shortlist_bounds[-1] and candidate != query:
                _insert_ranked(shortlist, shortlist_bounds, candidate, partial[candidate])
            partial[candidate] = 0

        # Rank the shortlist by exact similarity.
        for candidate in shortlist[: np.count_nonzero(shortlist_bounds)]:
            similarity = np.float32(0)
            for entry in range(offsets[candidate], offsets[candidate + 1]):
                similarity += dense_query[features[entry]] * weights[entry]
            if similarity > similarities[result_row, -1]:
                _insert_ranked(
                    neighbours[result_row], similarities[result_row], candidate, similarity
                )

        for entry in range(offsets[query], offsets[query + 1]):
            dense_query[features[entry]] = 0

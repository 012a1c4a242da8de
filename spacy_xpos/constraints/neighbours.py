"""The nearest neighbours of sparse vectors, by cosine."""

import numpy as np
from scipy import sparse

from ..runtime.compiling import kernel
from ..runtime.threads import in_parallel, split_work


def nearest_neighbours(
    vectors: sparse.csr_array, count: int, breadth: int, rows: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For unit vectors with no negative part: neighbours [rows, count], and their similarities.

    Each feature proposes the `breadth` vectors in which it weighs most, and the best proposals
    are then scored in full. With a breadth beyond any feature's frequency, the search is exact.
    A missing neighbour has similarity 0.
    """
    rows = np.arange(vectors.shape[0]) if rows is None else rows
    holders = sparse.csr_array(vectors.T)
    _heaviest_first(holders.indptr, holders.indices, holders.data)
    found = np.zeros((len(rows), count), np.int32)
    similarities = np.zeros((len(rows), count), np.float32)

    def run(ends: tuple[int, int]) -> None:
        part = slice(*ends)
        arrays = [array for m in (vectors, holders) for array in (m.indptr, m.indices, m.data)]
        _search(rows[part], *arrays, breadth, found[part], similarities[part])

    in_parallel(run, split_work(np.arange(len(rows) + 1)))
    return found, similarities


@kernel
def _heaviest_first(offsets: np.ndarray, indices: np.ndarray, weights: np.ndarray) -> None:
    for row in range(len(offsets) - 1):
        start, end = offsets[row], offsets[row + 1]
        order = np.argsort(-weights[start:end], kind="mergesort") + start
        indices[start:end], weights[start:end] = indices[order], weights[order]


@kernel
def _offer(items: np.ndarray, scores: np.ndarray, item: int, score: float) -> None:
    """Insert into a list that is kept best first. The score must beat the last."""
    place = len(scores) - 1
    while place > 0 and score > scores[place - 1]:
        items[place], scores[place] = items[place - 1], scores[place - 1]
        place -= 1
    items[place], scores[place] = item, score


@kernel
def _search(
    rows: np.ndarray,
    offsets: np.ndarray,
    features: np.ndarray,
    weights: np.ndarray,
    holder_offsets: np.ndarray,
    holders: np.ndarray,
    holder_weights: np.ndarray,
    breadth: int,
    found: np.ndarray,
    similarities: np.ndarray,
) -> None:
    """partial[v] = sum over proposing features f of weight[row, f] * weight[v, f]."""
    partial = np.zeros(len(offsets) - 1, np.float32)
    touched = np.empty(len(offsets), np.int32)
    own = np.zeros(len(holder_offsets) - 1, np.float32)
    shortlist = np.empty(6 * found.shape[1], np.int32)
    estimates = np.empty(len(shortlist), np.float32)
    for place, row in enumerate(rows):
        seen = 0
        for n in range(offsets[row], offsets[row + 1]):
            own[features[n]] = weights[n]
            start = holder_offsets[features[n]]
            for m in range(start, min(holder_offsets[features[n] + 1], start + breadth)):
                touched[seen] = holders[m]
                seen += partial[holders[m]] == 0
                partial[holders[m]] += weights[n] * holder_weights[m]
        estimates[:] = 0
        for other in touched[:seen]:
            if partial[other] > estimates[-1] and other != row:
                _offer(shortlist, estimates, other, partial[other])
            partial[other] = 0
        for other in shortlist[: np.count_nonzero(estimates)]:
            similarity = np.float32(0)
            for n in range(offsets[other], offsets[other + 1]):
                similarity += own[features[n]] * weights[n]
            if similarity > similarities[place, -1]:
                _offer(found[place], similarities[place], other, similarity)
        for n in range(offsets[row], offsets[row + 1]):
            own[features[n]] = 0

"""One forward-backward and one Viterbi for every chain model.

Sentence s is rows `offsets[s]:offsets[s + 1]` of a tokens-by-tags array. With K tags, transitions
are [K + 1, K + 1], from row to column, and index K is the edge of the sentence.
"""

from itertools import pairwise

import numpy as np

from ..runtime.compiling import inline_kernel, no_alloc_kernel
from ..runtime.simd import LANES, largest, load, padded, store, total, zeros


def forward_backward(
    nodes: np.ndarray, edges: np.ndarray, offsets: np.ndarray, marginals: np.ndarray
) -> tuple[float, np.ndarray]:
    """Sum over all paths, given potentials (not logs): nodes [tokens, K], edges [K + 1, K + 1].

    Writes marginals [tokens, K]. Returns the sum of log Z, and the expected use of each edge.
    The sums have the precision of `edges`.
    """
    tables = edge_tables(edges)
    flow, longest = np.zeros_like(tables[0]), int(np.diff(offsets).max(initial=0))
    scratch = np.zeros((4, longest + 1, flow.shape[1]), edges.dtype)
    log_z = _all_sentences(nodes, *tables, offsets, marginals, flow, *scratch)
    return log_z, edge_uses(flow, edges)


def edge_tables(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Padded rows [K + 2, W] of the edges out of each tag, and of those into each."""
    out_of, into = (np.pad(padded(table[:, :-1]), ((0, 1), (0, 0))) for table in (edges, edges.T))
    return out_of, into


def edge_uses(flow: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """[K + 1, K + 1] from the `flow` of `sum_paths`, whose last row is what reaches the end."""
    tags = len(edges) - 1
    return np.column_stack([flow[:-1, :tags], np.append(flow[-1, :tags], 0)]) * edges


@no_alloc_kernel
def _all_sentences(
    nodes: np.ndarray,
    out_of: np.ndarray,
    into: np.ndarray,
    offsets: np.ndarray,
    marginals: np.ndarray,
    flow: np.ndarray,
    own_nodes: np.ndarray,
    own_marginals: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    log_z = 0.0
    for sentence in range(len(offsets) - 1):
        start, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        for t in range(length):
            for k in range(nodes.shape[1]):
                own_nodes[t, k], own_marginals[t, k] = nodes[start + t, k], 0
        log_z += sum_paths(length, 1.0, own_nodes, out_of, into, own_marginals, flow, alpha, ahead)
        for t in range(length):
            for k in range(nodes.shape[1]):
                marginals[start + t, k] = own_marginals[t, k]
    return log_z


@inline_kernel
def _product(left: np.ndarray, row: int, right: np.ndarray, column: int) -> np.ndarray:
    """One vector of left[row] @ right[:K]. Two running sums keep the processor busy."""
    tags, even, odd = len(right) - 2, zeros(right), zeros(right)
    for j in range(0, tags - 1, 2):
        even += left[row, j] * load(right, j, column)
        odd += left[row, j + 1] * load(right, j + 1, column)
    if tags % 2:
        even += left[row, tags - 1] * load(right, tags - 1, column)
    return even + odd


@inline_kernel
def sum_paths(
    length: int,
    weight: float,
    nodes: np.ndarray,
    out_of: np.ndarray,
    into: np.ndarray,
    marginals: np.ndarray,
    flow: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    """Forward-backward on one sentence. All rows are padded; the last two arrays are scratch.

        alpha[t, k] = nodes[t, k] * sum_j alpha[t - 1, j] * edges[j, k]
        beta[t, j]  = sum_k edges[j, k] * ahead[t + 1, k],   ahead = nodes * beta

    Each row of alpha is scaled to sum to 1, and beta by the same factors, so any length is safe.
    Returns log Z. Adds `weight` times the marginals, and times the flow: see `edge_uses`.
    """
    if length == 0:
        return 0.0
    tags, width = len(out_of) - 2, out_of.shape[1]
    log_z, product = 0.0, 1.0
    for t in range(length):
        mass = alpha.dtype.type(0)
        for c in range(0, width, LANES):
            arriving = _product(alpha, t - 1, out_of, c) if t else load(out_of, tags, c)
            store(alpha, t, c, arriving * load(nodes, t, c))
            mass += total(load(alpha, t, c))
        scale = alpha.dtype.type(1) / mass
        for c in range(0, width, LANES):
            store(alpha, t, c, load(alpha, t, c) * scale)
            store(ahead, t, c, load(nodes, t, c) * scale)
        product *= mass
        if not 1e-100 < product < 1e100:
            log_z, product = log_z + np.log(product), 1.0

    ending = 0.0
    for c in range(0, width, LANES):
        ending += total(load(alpha, length - 1, c) * load(into, tags, c))
    for t in range(length - 1, -1, -1):
        for c in range(0, width, LANES):
            if t == length - 1:
                beta = load(into, tags, c) * (weight / ending)
                reaching = load(alpha, t, c) * (weight / ending)
                store(flow, tags + 1, c, load(flow, tags + 1, c) + reaching)
            else:
                beta = _product(ahead, t + 1, into, c)
            store(marginals, t, c, load(marginals, t, c) + load(alpha, t, c) * beta)
            store(ahead, t, c, load(ahead, t, c) * beta)
    for c in range(0, width, LANES):
        store(flow, tags, c, load(flow, tags, c) + load(ahead, 0, c))
        for j in range(tags):
            moved = zeros(flow)
            for t in range(1, length):
                moved += alpha[t - 1, j] * load(ahead, t, c)
            store(flow, j, c, load(flow, j, c) + moved)
    return log_z + np.log(product * ending)


def viterbi(
    scores: np.ndarray, transitions: np.ndarray, offsets: np.ndarray, compiled: bool = True
) -> np.ndarray:
    """The best tag of each token, given log potentials: scores [tokens, K], transitions.

        best[t, k] = scores[t, k] + max_j (best[t - 1, j] + transitions[j, k])

    Only differences within a row matter, and float32 would lose them as the sums grow, so each
    row of `best` is shifted to a maximum of 0. The result is the same if not `compiled`.
    """
    transitions = transitions.astype(np.float32)
    best, path = padded(scores, -np.inf).astype(np.float32), np.empty(len(scores), np.int32)
    moves, into = padded(transitions[:, :-1]), np.ascontiguousarray(transitions.T)
    (_best_scores if compiled else _best_scores_in_numpy)(best, moves, offsets)
    (_trace_back if compiled else _trace_back.py_func)(best, into, offsets, path)
    return path


def _best_scores_in_numpy(best: np.ndarray, moves: np.ndarray, offsets: np.ndarray) -> None:
    for start, end in pairwise(offsets):
        arriving = moves[-1]
        for row in best[start:end]:
            row += arriving
            row -= row.max()
            arriving = (row[: len(moves) - 1, None] + moves[:-1]).max(axis=0)


@no_alloc_kernel
def _best_scores(best: np.ndarray, moves: np.ndarray, offsets: np.ndarray) -> None:
    tags, width = len(moves) - 1, moves.shape[1]
    for sentence in range(len(offsets) - 1):
        for t in range(offsets[sentence], offsets[sentence + 1]):
            top = np.float32(-np.inf)
            for c in range(0, width, LANES):
                if t == offsets[sentence]:
                    arriving = load(moves, tags, c)
                else:
                    arriving = best[t - 1, 0] + load(moves, 0, c)
                    for j in range(1, tags):
                        arriving = max(arriving, best[t - 1, j] + load(moves, j, c))
                store(best, t, c, load(best, t, c) + arriving)
                top = max(top, largest(load(best, t, c)))
            for c in range(0, width, LANES):
                store(best, t, c, load(best, t, c) - top)


@no_alloc_kernel
def _trace_back(best: np.ndarray, into: np.ndarray, offsets: np.ndarray, path: np.ndarray) -> None:
    tags = len(into) - 1
    for sentence in range(len(offsets) - 1):
        following = tags
        for t in range(offsets[sentence + 1] - 1, offsets[sentence] - 1, -1):
            choice, top = 0, best[t, 0] + into[following, 0]
            for j in range(1, tags):
                value = best[t, j] + into[following, j]
                if value > top:
                    choice, top = j, value
            path[t] = following = choice

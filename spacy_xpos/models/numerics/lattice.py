"""Forward-backward with the expected counts of the edges, for every learner of a chain model.

A lattice has a *node* for each tag of each token, and an *edge* for each pair of tags on
neighbouring tokens. The weight of a path is the product of the *potentials* of its nodes and
edges. A *score* is the log of a potential, and Z is the total weight of a sentence's paths.

Sentence s is rows `offsets[s]:offsets[s + 1]` of a tokens-by-tags array. Shapes use these letters:

    K   The number of tags, or of hidden states. Edges and transitions are [K + 1, K + 1], from row
        to column. Index K is the sentence boundary: row K starts a sentence and column K ends it.
    W   K rounded up to a whole number of SIMD vectors (see `runtime.simd`). A row of this width is
        *padded*. In the kernels, `c` is the first column of the current vector.
"""

import numpy as np

from ...runtime.compiling import inline_kernel, no_alloc_kernel
from ...runtime.simd import LANES, load, padded, store, total, zeros


def forward_backward(
    nodes: np.ndarray, edges: np.ndarray, offsets: np.ndarray, marginals: np.ndarray
) -> tuple[float, np.ndarray]:
    """Sum over all the paths of each sentence.

    Args:
        nodes: [tokens, K], potentials (not their logs).
        edges: [K + 1, K + 1], potentials. The sums are taken in the dtype of this array.
        offsets: [sentences + 1].
        marginals: [tokens, K], overwritten with the posterior probability of each node.

    Returns:
        The sum of log Z over the sentences, and the expected count of each edge [K + 1, K + 1].
    """
    outgoing, incoming = edge_tables(edges)
    flow = np.zeros_like(outgoing)
    max_length = int(np.diff(offsets).max(initial=0))
    scratch = np.zeros((4, max_length + 1, flow.shape[1]), edges.dtype)
    log_z = _sum_sentences(nodes, outgoing, incoming, offsets, marginals, flow, *scratch)
    return log_z, edge_counts(flow, edges)


def edge_tables(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Lay out edge potentials [K + 1, K + 1] as the two padded tables that `sum_paths` reads.

        outgoing[j, k] = edges[j, k]    Row K holds the edges that start a sentence.
        incoming[k, j] = edges[j, k]    Row K holds the edges that end one.

    Both are [K + 2, W]. Their last row is zero, and only gives them the shape of `flow`.
    """
    extra_row = ((0, 1), (0, 0))
    outgoing = np.pad(padded(edges[:, :-1]), extra_row)
    incoming = np.pad(padded(edges.T[:, :-1]), extra_row)
    return outgoing, incoming


def edge_counts(flow: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return the expected count of each edge [K + 1, K + 1], from the `flow` of `sum_paths`.

    An edge's *flow* is its expected count divided by its potential. The potential is the same at
    every token, so it is multiplied in once, here. In `flow` [K + 2, W], row j holds the edges out
    of tag j, row K those that start a sentence, and row K + 1 those that end one.
    """
    tags = len(edges) - 1
    into_tags = flow[:-1, :tags]
    into_end = np.append(flow[-1, :tags], 0)  # no path goes straight from the start to the end
    return np.column_stack([into_tags, into_end]) * edges


@no_alloc_kernel
def _sum_sentences(
    nodes: np.ndarray,
    outgoing: np.ndarray,
    incoming: np.ndarray,
    offsets: np.ndarray,
    marginals: np.ndarray,
    flow: np.ndarray,
    padded_nodes: np.ndarray,
    padded_marginals: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    """Run `sum_paths` on a padded copy of each sentence, and return the sum of log Z.

    `nodes` and `marginals` are [tokens, K], and the edge tables and `flow` are [K + 2, W]. The
    last four arrays are scratch, [at least the longest sentence, W], and must start as zeros.
    """
    log_z = 0.0
    for sentence in range(len(offsets) - 1):
        start, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        for t in range(length):
            for k in range(nodes.shape[1]):
                padded_nodes[t, k] = nodes[start + t, k]
                padded_marginals[t, k] = 0
        log_z += sum_paths(
            length, 1.0, padded_nodes, outgoing, incoming, padded_marginals, flow, alpha, ahead
        )
        for t in range(length):
            for k in range(nodes.shape[1]):
                marginals[start + t, k] = padded_marginals[t, k]
    return log_z


@inline_kernel
def _row_times_table(rows: np.ndarray, row: int, table: np.ndarray, column: int) -> np.ndarray:
    """Return one vector of `rows[row, :K] @ table[:K]`, for rows [n, W] and a table [K + 2, W].

    Even and odd tags are summed apart, so that an addition need not wait for the one before it.
    """
    tags = len(table) - 2
    even, odd = zeros(table), zeros(table)
    for j in range(0, tags - 1, 2):
        even += rows[row, j] * load(table, j, column)
        odd += rows[row, j + 1] * load(table, j + 1, column)
    if tags % 2:
        even += rows[row, tags - 1] * load(table, tags - 1, column)
    return even + odd


@inline_kernel
def sum_paths(
    length: int,
    weight: float,
    nodes: np.ndarray,
    outgoing: np.ndarray,
    incoming: np.ndarray,
    marginals: np.ndarray,
    flow: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    """Run forward-backward on one sentence, and return its log Z.

        alpha[t, k] = nodes[t, k] * sum_j alpha[t - 1, j] * edges[j, k]
        beta[t, j]  = sum_k edges[j, k] * ahead[t + 1, k],   ahead = nodes * beta

    Each row of alpha is scaled to sum to 1, and beta by the same factors, so any length is safe.

    Args:
        length: The number of tokens. The arrays below may have more rows than this.
        weight: A factor on what is added to `marginals` and `flow`. It may be negative.
        nodes: [length, W], potentials, with zeros as padding.
        outgoing, incoming: [K + 2, W], from `edge_tables`.
        marginals: [length, W]. The posterior probability of each node is added to it.
        flow: [K + 2, W]. The flow of each edge is added to it: see `edge_counts`.
        alpha, ahead: [length, W], scratch.
    """
    if length == 0:
        return 0.0
    tags, width = len(outgoing) - 2, outgoing.shape[1]

    # The forward pass. Z is the product of the row sums that the scaling divides out.
    log_z, product = 0.0, 1.0
    for t in range(length):
        row_sum = alpha.dtype.type(0)
        for c in range(0, width, LANES):
            arriving = _row_times_table(alpha, t - 1, outgoing, c) if t else load(outgoing, tags, c)
            store(alpha, t, c, arriving * load(nodes, t, c))
            row_sum += total(load(alpha, t, c))
        scale = alpha.dtype.type(1) / row_sum
        for c in range(0, width, LANES):
            store(alpha, t, c, load(alpha, t, c) * scale)
            store(ahead, t, c, load(nodes, t, c) * scale)
        product *= row_sum
        # A log is slow, so one is taken only before the product could leave float64's range.
        if not 1e-100 < product < 1e100:
            log_z, product = log_z + np.log(product), 1.0
    end_sum = 0.0
    for c in range(0, width, LANES):
        end_sum += total(load(alpha, length - 1, c) * load(incoming, tags, c))

    # The backward pass. `weight` enters beta at the last token, and so reaches every result.
    for t in range(length - 1, -1, -1):
        for c in range(0, width, LANES):
            if t == length - 1:
                beta = load(incoming, tags, c) * (weight / end_sum)
                end_flow = load(alpha, t, c) * (weight / end_sum)
                store(flow, tags + 1, c, load(flow, tags + 1, c) + end_flow)
            else:
                beta = _row_times_table(ahead, t + 1, incoming, c)
            store(marginals, t, c, load(marginals, t, c) + load(alpha, t, c) * beta)
            store(ahead, t, c, load(ahead, t, c) * beta)

    # flow[j, k] += sum_t alpha[t - 1, j] * ahead[t, k], where alpha is 1 at the start.
    for c in range(0, width, LANES):
        store(flow, tags, c, load(flow, tags, c) + load(ahead, 0, c))
        for j in range(tags):
            sentence_flow = zeros(flow)
            for t in range(1, length):
                sentence_flow += alpha[t - 1, j] * load(ahead, t, c)
            store(flow, j, c, load(flow, j, c) + sentence_flow)
    return log_z + np.log(product * end_sum)

"""One forward-backward and one Viterbi for every chain model.

Sentence s is rows `offsets[s]:offsets[s + 1]` of a tokens-by-tags array. With K tags, transitions
are [K + 1, K + 1], from row to column, and index K is the edge of the sentence.
"""

import numpy as np

from ..kernels import kernel


@kernel
def forward_backward(
    nodes: np.ndarray, edges: np.ndarray, offsets: np.ndarray, marginals: np.ndarray
) -> tuple[float, np.ndarray]:
    """Sum over all paths, given potentials (not logs): nodes [tokens, K], edges [K + 1, K + 1].

        alpha[t, k] = nodes[t, k] * sum_j alpha[t - 1, j] * edges[j, k]
        beta[t, j]  = sum_k edges[j, k] * nodes[t + 1, k] * beta[t + 1, k]

    Each row of alpha is scaled to sum to 1, and beta by the same factors, so any length is safe.
    Writes marginals [tokens, K]. Returns the sum of log Z, and the expected use of each edge.
    """
    tags = nodes.shape[1]
    into = np.ascontiguousarray(edges.T)
    flow = np.zeros((tags + 1, tags + 1))
    log_z = 0.0
    row, beta = np.empty(tags), np.empty(tags)
    for sentence in range(len(offsets) - 1):
        start, end = offsets[sentence], offsets[sentence + 1]
        if start == end:
            continue
        alpha, scale = np.empty((end - start, tags)), np.empty(end - start)
        for t in range(end - start):
            total = 0.0
            for k in range(tags):
                incoming = 0.0
                if t == 0:
                    incoming = into[k, tags]
                elif nodes[start + t, k] > 0:
                    for j in range(tags):
                        incoming += alpha[t - 1, j] * into[k, j]
                alpha[t, k] = incoming * nodes[start + t, k]
                total += alpha[t, k]
            scale[t] = 1.0 / total
            log_z += np.log(total)
            for k in range(tags):
                alpha[t, k] *= scale[t]

        total = 0.0
        for k in range(tags):
            total += alpha[-1, k] * edges[k, tags]
        log_z += np.log(total)
        for k in range(tags):
            beta[k] = edges[k, tags] / total
            flow[k, tags] += alpha[-1, k] / total
        for t in range(end - start - 1, -1, -1):
            for k in range(tags):
                row[k] = nodes[start + t, k] * beta[k] * scale[t]
                marginals[start + t, k] = alpha[t, k] * beta[k]
            if t == 0:
                break
            for j in range(tags):
                outgoing, before = 0.0, alpha[t - 1, j]
                if before > 0:
                    for k in range(tags):
                        outgoing += edges[j, k] * row[k]
                        flow[j, k] += before * row[k]
                beta[j] = outgoing
        for k in range(tags):
            flow[tags, k] += row[k]
    return log_z, flow * edges


@kernel
def viterbi(scores: np.ndarray, transitions: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """The best tag of each token, given log potentials: scores [tokens, K], transitions.

    best[t, k] = scores[t, k] + max_j (best[t - 1, j] + transitions[j, k])
    """
    tokens, tags = scores.shape
    path = np.empty(tokens, np.int32)
    best = np.empty((tokens, tags), scores.dtype)
    for sentence in range(len(offsets) - 1):
        start, end = offsets[sentence], offsets[sentence + 1]
        for t in range(start, end):
            for k in range(tags):
                best[t, k] = transitions[tags, k] if t == start else -np.inf
            for j in range(0 if t == start else tags):
                before = best[t - 1, j]
                for k in range(tags):
                    best[t, k] = max(best[t, k], before + transitions[j, k])
            # Only differences matter, and float32 would lose them as the sums grow.
            top = best[t, 0]
            for k in range(tags):
                top = max(top, best[t, k])
            for k in range(tags):
                best[t, k] = scores[t, k] + (best[t, k] - top)
        following = tags
        for t in range(end - 1, start - 1, -1):
            choice = 0
            for j in range(1, tags):
                if (
                    best[t, j] + transitions[j, following]
                    > best[t, choice] + transitions[choice, following]
                ):
                    choice = j
            path[t] = following = choice
    return path

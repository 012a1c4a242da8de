"""A trained tagger's best path, and the probabilities of its states.

This is plain numpy, so that tagging compiles nothing. Each recurrence takes one step in many
sentences at once. `numerics.lattice` defines scores, potentials and the number of states K.
"""

from itertools import pairwise

import numpy as np

_ROUNDING = 1e-3  # far more than float32 can be off by
_MOST_CELLS = 2**19  # in one step of Viterbi, which has K * K for each run


class Decoder:
    """Decodes with some transition scores [K + 1, K + 1], whose index K is the boundary.

    Most tokens need no search. Changing one token of a path from state a to state b gains at most

        reach[a, b] = max_j (T[j, b] - T[j, a]) + max_j (T[b, j] - T[a, j])

    in transitions. So a token is *settled* if its best state leads every other by more than that.
    The best path goes through those, and Viterbi runs only on each *run* of tokens between them.
    """

    def __init__(self, transitions: np.ndarray) -> None:
        table = transitions.astype(np.float32)
        self._boundary = size = len(table) - 1
        self._outgoing = np.ascontiguousarray(table[:, :size])  # [from, to]
        self._incoming = np.ascontiguousarray(table[:size].T)  # [to, from]
        self._edges = np.exp(transitions.astype(np.float64))
        # Neither gain counts as less than 0, so a settled state also leads the forward scores.
        self._reach = np.full((size, size), _ROUNDING, np.float32)
        for state, row in enumerate(self._reach):
            for side in (self._outgoing, self._incoming):
                row += (side - side[:, state, None]).max(axis=0, initial=0)
            row[state] = -np.inf

    def best_path(self, scores: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """Return each token's state on its sentence's best path, given float32 [tokens, K]."""
        path = scores.argmax(axis=1)
        rivals = self._reach.take(path, axis=0)
        rivals += scores
        is_rival = rivals >= scores[np.arange(len(path)), path, None]
        unsettled = is_rival.ravel().nonzero()[0] // self._boundary
        if not len(unsettled):
            return path

        # Place t stands for the gap before token t. A run starts or ends at each cut.
        is_open = np.zeros(len(path) + 2, bool)
        is_open[unsettled + 1] = True
        is_cut = is_open[1:] != is_open[:-1]
        is_cut[offsets] = True
        starts, ends = (is_cut & is_open[1:]).nonzero()[0], (is_cut & is_open[:-1]).nonzero()[0]
        around = np.empty((2, len(is_cut)), np.intp)  # the states before and after each gap
        around[0, 1:] = around[1, :-1] = path
        around[:, offsets] = self._boundary
        order = (starts - ends).argsort(kind="stable")
        size = max(_MOST_CELLS // self._boundary**2, 1)
        for first in range(0, len(order), size):
            own_starts, own_ends = (x[order[first : first + size]] for x in (starts, ends))
            steps = _steps(own_starts, own_ends)
            self._viterbi(scores, steps, around[0, own_starts], around[1, own_ends], path)
        return path

    def _viterbi(
        self,
        scores: np.ndarray,
        steps: list[np.ndarray],
        before: np.ndarray,
        after: np.ndarray,
        path: np.ndarray,
    ) -> None:
        """Fill in the `path` of some runs, given the states `before` and `after` each, as [runs].

            best[t, k] = scores[t, k] + max_j (best[t - 1, j] + T[j, k])
            path[t]    = argmax_j (best[t, j] + T[j, path[t + 1]])

        Only differences within a row matter, and float32 would lose them as the sums grow, so each
        row of `best` is shifted to a maximum of 0.
        """
        rows: list[np.ndarray] = []
        for tokens in steps:
            if rows:
                paths = rows[-1][: len(tokens)].T[:, :, None] + self._outgoing[:-1, None]
            best = scores[tokens] + (paths.max(axis=0) if rows else self._outgoing[before])
            rows.append(best - best.max(axis=1, keepdims=True))
        for tokens, best in zip(steps[::-1], rows[::-1], strict=True):
            following = after[: len(tokens)]
            path[tokens] = following[:] = (best + self._incoming[following]).argmax(axis=1)

    def marginals(self, nodes: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """Return each state's posterior, given its potential. Both are float32 [tokens, K].

            alpha[t, k] = nodes[t, k] * sum_j alpha[t - 1, j] * edges[j, k]
            beta[t, j]  = sum_k edges[j, k] * nodes[t + 1, k] * beta[t + 1, k]

        Each row of either is scaled, so any length is safe.
        """
        order = (offsets[:-1] - offsets[1:]).argsort(kind="stable")
        steps = _steps(offsets[:-1][order], offsets[1:][order])
        if not steps:
            return nodes
        tokens, bounds = np.concatenate(steps), np.cumsum([0, *map(len, steps)]).tolist()
        inner, ones = self._edges[:-1, :-1], np.ones((self._boundary, 1))
        own = nodes.take(tokens, axis=0).astype(np.float64)
        alphas, spans = own.copy(), list(pairwise(bounds))
        arriving = self._edges[-1:, :-1]
        for start, end in spans:
            alpha = alphas[start:end]
            alpha *= arriving[: end - start]
            alpha /= alpha @ ones
            arriving = alpha @ inner
        betas = np.tile(self._edges[:-1, -1], (bounds[1], 1))
        for start, end in reversed(spans):
            alpha, beta = alphas[start:end], betas[: end - start]
            beta /= (alpha * beta) @ ones
            alpha *= beta
            np.matmul(own[start:end] * beta, inner.T, out=beta)
        marginals = np.empty_like(nodes)
        marginals[tokens] = alphas
        return marginals


def _steps(starts: np.ndarray, ends: np.ndarray) -> list[np.ndarray]:
    """Return the first token of each run, then the second of each that has one, and so on.

    The runs are sorted with the longest first, so each step has the first so many.
    """
    shortfalls = starts - ends
    counts = shortfalls.searchsorted(np.arange(0, shortfalls[0] if len(starts) else 0, -1))
    return [starts[:count] + place for place, count in enumerate(counts.tolist())]

"""Training the partially observed CRF of Täckström et al. (2013), section 3.2."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..corpus import Corpus
from ..kernels import in_parallel, shard
from ..lexicon import Lexicon
from ..progress import track
from . import lbfgs
from .crf import WEIGHT_STEP, Crf, potentials
from .features import NO_WORD, Features, windows
from .lattice import forward_backward


@dataclass(frozen=True)
class CrfLearner:
    l2: float = 1.0  # the paper's gamma
    iterations: int = 100
    tolerance: float = 1e-4
    min_count: int = 1  # rarer features are dropped

    def __call__(
        self, text: Corpus, supervision: np.ndarray, labels: tuple[str, ...], lexicon: Lexicon
    ) -> Crf:
        """Fit to supervision [tokens, K]: how much each tag is favoured at each token.

        A row with one positive weight is a gold tag, and a constant row says nothing.
        """
        features = Features(lexicon)
        columns: dict[str, int] = {}
        described = features.matrix(
            [*text.words, NO_WORD], lambda name: columns.setdefault(name, len(columns))
        )
        filled = windows(text)
        counts = described.T @ filled.sum(axis=0)
        kept = np.flatnonzero(counts >= self.min_count)
        loss = CrfLoss(filled, described[:, kept], text.offsets, supervision, self.l2)

        tags = len(labels)
        uses = np.append(
            np.repeat(counts[kept], tags), np.full((tags + 1) ** 2, len(text.ids) / tags)
        )
        curvature = (2 * self.l2 + 0.02 * uses).astype(np.float32)
        steps = track(range(self.iterations), "Training the tagger")
        found = lbfgs.minimize(loss, np.zeros_like(curvature), curvature, steps, self.tolerance)

        weights, transitions = loss.unpack(np.round(found / WEIGHT_STEP) * WEIGHT_STEP)
        useful, names = weights.any(axis=1), list(columns)
        columns = {names[column]: row for row, column in enumerate(kept[useful].tolist())}
        return Crf(labels, features, columns, weights[useful], transitions)


class CrfLoss:
    """Equation 2 of the paper, negated, with a weight in place of each lattice node:

        loss = l2 * |theta|^2 - sum_sentences log sum_y p(y | x) prod_t supervision[t, y_t]

    Its gradient is the expected feature counts under the model, less those under the model
    times the supervision. Scores are `filled @ described @ weights`: see `features`.
    """

    def __init__(
        self,
        filled: sparse.csr_array,
        described: sparse.csr_array,
        offsets: np.ndarray,
        supervision: np.ndarray,
        l2: float,
    ) -> None:
        self.tags, self.l2, self.supervision = supervision.shape[1], l2, supervision
        self.described = _RowBlocks(described)
        self.described_back = _RowBlocks(described.T)
        self.filled_back = _RowBlocks(filled.T)
        self.shards = [
            (filled[offsets[first] : offsets[last]], offsets[first : last + 1])
            for first, last in shard(offsets)
        ]

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Views of a flat vector as weights [features, K] and transitions [K + 1, K + 1]."""
        cut = len(theta) - (self.tags + 1) ** 2
        return theta[:cut].reshape(-1, self.tags), theta[cut:].reshape(self.tags + 1, -1)

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        weights, transitions = self.unpack(theta)
        word_scores = self.described @ weights
        edges = np.exp(np.clip(transitions, -50, 50).astype(np.float64))
        excess = np.empty(self.supervision.shape, theta.dtype)

        def run(part: tuple[sparse.csr_array, np.ndarray]) -> tuple[float, np.ndarray]:
            filled, offsets = part
            tokens, local = slice(offsets[0], offsets[-1]), offsets - offsets[0]
            nodes = potentials(filled @ word_scores)
            log_all, edges_all = forward_backward(nodes, edges, local, excess[tokens])
            nodes *= self.supervision[tokens]
            favoured = np.empty_like(nodes)
            log_favoured, edges_favoured = forward_backward(nodes, edges, local, favoured)
            excess[tokens] -= favoured
            return log_all - log_favoured, edges_all - edges_favoured

        losses, edge_excess = zip(*in_parallel(run, self.shards), strict=True)
        gradient = 2 * self.l2 * theta
        weight_gradient, transition_gradient = self.unpack(gradient)
        weight_gradient += self.described_back @ (self.filled_back @ excess)
        transition_gradient += sum(edge_excess)
        return sum(losses) + self.l2 * lbfgs.dot(theta, theta), gradient


class _RowBlocks:
    """A sparse matrix that multiplies on all cores."""

    def __init__(self, matrix: sparse.sparray) -> None:
        rows = sparse.csr_array(matrix)
        self.height = rows.shape[0]
        self.blocks = [(slice(*ends), rows[slice(*ends)]) for ends in shard(rows.indptr)]

    def __matmul__(self, dense: np.ndarray) -> np.ndarray:
        product = np.empty((self.height, dense.shape[1]), dense.dtype)

        def run(block: tuple[slice, sparse.csr_array]) -> None:
            product[block[0]] = block[1] @ dense

        in_parallel(run, self.blocks)
        return product

"""Training the partially observed CRF of Täckström et al. (2013), section 3.2."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from ..constraints.coupling import Lattice
from ..kernels import in_parallel, shard
from ..progress import track
from . import lbfgs
from .chain import Chain, potentials
from .features import NO_WORD, Features, windows
from .lattice import forward_backward
from .sparse import RowBlocks


@dataclass(frozen=True)
class CrfLearner:
    l2: float = 1.0  # the paper's gamma
    iterations: int = 100
    tolerance: float = 1e-4
    features: Literal["rich", "paper"] = "rich"

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """A row of the lattice with one positive weight is a gold tag; a constant one is silent."""
        text, features = lattice.text, features.using(self.features)
        names, described = features.index([*text.words, NO_WORD])
        filled = windows(text)
        used = np.flatnonzero(np.diff(described.indptr) * filled.sum(axis=0))
        filled, described = filled[:, used], described[used]
        searched = None
        if lattice.pruning:  # what is favoured is always searched: a label outranks a dictionary
            searched = lattice.searched(labels)[text.ids] | (lattice.weights > 0)
        loss = CrfLoss(filled, described, text.offsets, lattice.weights, self.l2, searched)

        uses = described.T @ filled.sum(axis=0)
        curvature = lbfgs.rough_curvature(uses, len(text.ids), len(labels), self.l2)
        steps = track(range(self.iterations), "Training the tagger")
        found = lbfgs.minimize(loss, np.zeros_like(curvature), curvature, steps, self.tolerance)
        return Chain.from_weights(labels, features, names, *loss.unpack(found))


class CrfLoss:
    """Equation 2 of the paper, negated, with a weight in place of each lattice node:

        loss = l2 * |theta|^2 - sum_sentences log sum_y p(y | x) prod_t supervision[t, y_t]

    Its gradient is the expected feature counts under the model, less those under the model
    times the supervision. Scores are `filled @ described @ weights`: see `features`.
    p(y | x) is normalized over the paths that stay within `searched` [tokens, K], if given.
    """

    def __init__(
        self,
        filled: sparse.csr_array,
        described: sparse.csr_array,
        offsets: np.ndarray,
        supervision: np.ndarray,
        l2: float,
        searched: np.ndarray | None = None,
    ) -> None:
        self.searched = searched
        self.tags, self.l2, self.supervision = supervision.shape[1], l2, supervision
        self.described = RowBlocks(described)
        self.described_back = RowBlocks(described.T)
        self.filled_back = RowBlocks(filled.T)
        self.shards = [
            (filled[offsets[first] : offsets[last]], offsets[first : last + 1])
            for first, last in shard(offsets)
        ]

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return lbfgs.split_weights(theta, self.tags)

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        weights, transitions = self.unpack(theta)
        word_scores = self.described @ weights
        edges = np.exp(np.clip(transitions, -50, 50).astype(np.float64))
        excess = np.empty(self.supervision.shape, theta.dtype)

        def run(part: tuple[sparse.csr_array, np.ndarray]) -> tuple[float, np.ndarray]:
            filled, offsets = part
            tokens, local = slice(offsets[0], offsets[-1]), offsets - offsets[0]
            nodes = potentials(filled @ word_scores)
            if self.searched is not None:
                nodes *= self.searched[tokens]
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

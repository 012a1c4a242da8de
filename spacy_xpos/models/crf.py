"""Training the partially observed CRF of Täckström et al. (2013), section 3.2."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import sparse

from ..runtime.compiling import no_alloc_kernel
from ..runtime.progress import track
from ..runtime.simd import LANES, exp, largest, load, padded, store, zeros
from ..runtime.threads import in_parallel, split_work
from ..text.lattice import Lattice
from ..text.tags import label_of
from . import lbfgs
from .chain import Chain
from .features import NO_WORD, ROLES, Features, token_rows
from .lattice import edge_tables, edge_uses, sum_paths
from .sparse import RowBlocks

# Log potentials are kept within these, so that float32 holds the product of a few.
_LEAST_SCORE = -30.0
_LARGEST_TRANSITION = 20.0

LABELLED_L2 = 0.3
_HALF_SHARE_TOKENS = 1000


@dataclass(frozen=True)
class CrfLearner:
    l2: float = 1.0  # the paper's gamma
    iterations: int = 100
    tolerance: float = 1e-4
    features: Literal["rich", "paper"] = "rich"
    min_uses: int = 1  # a feature of a neighbour that is used less often is left out
    punctuation: float = 0.0  # added to the score of PUNCT for marks, so for unseen ones too
    labelled_share: float = 0.5  # at most, of a CRF on the labelled sentences alone

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """A row of the lattice with one positive weight is a gold tag; a constant one is silent."""
        features = features.using(self.features)
        names, weights, transitions = self._fit(lattice, labels, features, "Training the tagger")
        if self.labelled_share and (labelled := lattice.labelled()):
            # Alone, these sentences show habits of the labeller that projection drowns out.
            alone = replace(self, l2=LABELLED_L2, min_uses=1)
            its_names, *its = alone._fit(labelled, labels, features, "Training on the labels")
            share = self.labelled_share / (1 + _HALF_SHARE_TOKENS / len(labelled.text.ids))
            row_of = {name: row for row, name in enumerate(names)}
            weights *= 1 - share
            weights[[row_of[name] for name in its_names]] += share * its[0]
            transitions = (1 - share) * transitions + share * its[1]
        if self.punctuation and "punctuation" in names:
            weights[names.index("punctuation"), label_of("PUNCT", labels)] += self.punctuation
        return Chain.from_weights(labels, features, names, weights, transitions)

    def _fit(
        self, lattice: Lattice, labels: tuple[str, ...], features: Features, title: str
    ) -> tuple[list[str], np.ndarray, np.ndarray]:
        names, spread, loss = self.set_up(lattice, labels, features)
        steps, curvature = track(range(self.iterations), title), loss.curvature()
        found = lbfgs.minimize(loss, 0 * curvature, curvature, steps, self.tolerance)
        weights, transitions = loss.unpack(found)
        return names, spread @ weights, transitions

    def set_up(
        self, lattice: Lattice, labels: tuple[str, ...], features: Features
    ) -> tuple[list[str], sparse.csr_array, "CrfLoss"]:
        """The features' names, a matrix from the loss's weights to theirs, and the loss."""
        text = lattice.text
        names, feature_matrix = features.index([*text.words, NO_WORD])
        filled = token_rows(text)
        emphasis = (
            np.ones(len(text)) if lattice.emphasis is None else np.maximum(lattice.emphasis, 1)
        )
        row_uses = _row_uses(filled, text.offsets, emphasis, feature_matrix.shape[0])
        used = np.flatnonzero(row_uses)
        filled, feature_matrix = (np.cumsum(row_uses > 0) - 1)[filled], feature_matrix[used]
        is_own = feature_matrix.T @ (used % ROLES == 0) > 0
        kept = is_own | (feature_matrix.T @ row_uses[used] >= max(self.min_uses, 1))
        spread = _merged(feature_matrix, kept)
        searched = None
        if lattice.pruning:  # what is favoured is always searched: a label outranks a dictionary
            searched = lattice.searched(labels)[text.ids] | (lattice.weights > 0)
        loss = CrfLoss(
            filled,
            feature_matrix @ spread,
            text.offsets,
            lattice.weights,
            self.l2,
            searched,
            lattice.emphasis,
        )
        return names, spread, loss


def _row_uses(
    filled: np.ndarray, offsets: np.ndarray, emphasis: np.ndarray, rows: int
) -> np.ndarray:
    return np.bincount(filled.ravel(), np.repeat(emphasis, np.diff(offsets) * ROLES), rows)


def _merged(feature_matrix: sparse.csr_array, kept: np.ndarray) -> sparse.csr_array:
    """[features, fewer]. The m features that only one row has would all get the same weight, so
    one of size sqrt(m) stands for them. That changes neither the loss nor its minimum.
    """
    rows, columns = feature_matrix.nonzero()
    owner = np.arange(len(kept))
    alone = np.bincount(columns, minlength=len(kept))[columns] == 1
    owner[columns[alone]] = len(kept) + rows[alone]
    _, groups, sizes = np.unique(owner[kept], return_inverse=True, return_counts=True)
    values = (sizes[groups] ** -0.5).astype(np.float32)
    return sparse.csr_array((values, (np.flatnonzero(kept), groups)), (len(kept), len(sizes)))


class CrfLoss:
    """Equation 2 of the paper, negated, with a weight in place of each lattice node:

        loss = l2 * |theta|^2 - sum_s emphasis[s] * log sum_y p(y | x) prod_t supervision[t, y_t]

    Its gradient is the expected feature counts under the model, less those under the model
    times the supervision. A token's scores are the sum of the rows `filled[t]` of
    `described @ weights`: see `features`. p(y | x) is normalized over the paths that stay within
    `searched` [tokens, K], if given.
    """

    def __init__(
        self,
        filled: np.ndarray,
        feature_matrix: sparse.csr_array,
        offsets: np.ndarray,
        supervision: np.ndarray,
        l2: float,
        searched: np.ndarray | None = None,
        emphasis: np.ndarray | None = None,
    ) -> None:
        (tokens, self.tags), dtype = supervision.shape, supervision.dtype
        self.filled, self.offsets, self.l2 = filled.astype(np.int32), offsets, l2
        self.supervision = padded(supervision)
        everything = np.ones((1, self.tags), dtype)
        self.searched = padded(everything if searched is None else searched.astype(dtype))
        self.emphasis = np.ones(len(offsets) - 1) if emphasis is None else emphasis.astype(float)
        self.feature_matrix, self.feature_matrix_transposed = (
            RowBlocks(feature_matrix),
            RowBlocks(feature_matrix.T),
        )
        starts = np.arange(0, filled.size + 1, filled.shape[1])
        roles = np.ones(filled.size, np.float32), self.filled.ravel(), starts
        self.filled_back = RowBlocks(sparse.csr_array(roles, (tokens, feature_matrix.shape[0])).T)
        self.width, self.longest = self.supervision.shape[1], np.diff(offsets).max(initial=0)
        self.by_row = np.empty((feature_matrix.shape[0], self.width), dtype)
        self.excess = np.empty_like(self.supervision)
        self.shards = split_work(offsets)
        self.squares = feature_matrix.power(2)

    def curvature(self) -> np.ndarray:
        """A rough diagonal of the Hessian, laid out like theta."""
        uses = _row_uses(self.filled, self.offsets, self.emphasis, len(self.by_row))
        sizes = uses.sum() / ROLES, self.tags, self.width
        diagonal = lbfgs.rough_curvature(self.squares.T @ uses, *sizes, self.l2)
        if self.l2 and np.count_nonzero(self.supervision) < 1.1 * len(self.supervision):
            # With one tag to a token, most soon become certain, and add no curvature.
            diagonal = np.sqrt(2 * self.l2 * diagonal)
        return diagonal.astype(self.excess.dtype)

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        weights, transitions = lbfgs.split_weights(theta, self.tags, self.width)
        return weights[:, : self.tags], transitions

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        weights, transitions = lbfgs.split_weights(theta, self.tags, self.width)
        gradient = np.empty_like(theta)
        by_feature, by_transition = lbfgs.split_weights(gradient, self.tags, self.width)
        edges = np.exp(np.clip(transitions, -_LARGEST_TRANSITION, _LARGEST_TRANSITION))
        tables, by_row, excess = edge_tables(edges), self.by_row, self.excess

        def compare(sentences: tuple[int, int]) -> tuple[float, np.ndarray]:
            flow = np.zeros_like(tables[0])
            scratch = np.empty((3, self.longest, self.width), theta.dtype)
            text = self.offsets, self.emphasis, self.filled, self.supervision, self.searched
            return _compare(*sentences, *text, by_row, *tables, excess, flow, *scratch), flow

        def finish(block: tuple[int, int]) -> float:
            self.feature_matrix_transposed.multiply(block, by_row, by_feature)
            return _penalize(*(x[slice(*block)].ravel() for x in (weights, by_feature)), self.l2)

        self.feature_matrix.multiply_all(weights, by_row)
        losses, flows = zip(*in_parallel(compare, self.shards), strict=True)
        self.filled_back.multiply_all(excess, by_row)
        penalties = in_parallel(finish, self.feature_matrix_transposed.blocks)
        by_transition[:] = edge_uses(np.sum(flows, axis=0), edges)
        penalties.append(_penalize(transitions.ravel(), by_transition.ravel(), self.l2))
        return sum(losses) + sum(penalties), gradient


@no_alloc_kernel
def _penalize(weights: np.ndarray, gradient: np.ndarray, l2: float) -> float:
    squares, slope = 0.0, weights.dtype.type(2 * l2)
    for i in range(len(weights)):
        squares += np.float64(weights[i] * weights[i])
        gradient[i] += slope * weights[i]
    return l2 * squares


@no_alloc_kernel
def _compare(
    first: int,
    last: int,
    offsets: np.ndarray,
    emphasis: np.ndarray,
    filled: np.ndarray,
    supervision: np.ndarray,
    searched: np.ndarray,
    row_scores: np.ndarray,
    out_of: np.ndarray,
    into: np.ndarray,
    excess: np.ndarray,
    flow: np.ndarray,
    nodes: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    """The loss of sentences first..last. Writes excess [tokens, W], and adds to `flow`: what the
    model expects of each node and edge, less what it expects under the supervision.
    """
    loss, width = 0.0, nodes.shape[1]
    for sentence in range(first, last):
        start, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        for t in range(length):
            token, top = start + t, -np.inf
            among = token if len(searched) > 1 else 0
            for c in range(0, width, LANES):
                scores = (load(searched, among, c) - 1) * 1e4
                for role in range(filled.shape[1]):
                    scores += load(row_scores, filled[token, role], c)
                store(nodes, t, c, scores)
                top = max(top, largest(scores))
            for c in range(0, width, LANES):
                odds = exp(max(load(nodes, t, c) - top, _LEAST_SCORE))
                store(nodes, t, c, odds * load(searched, among, c))
                store(excess, token, c, zeros(excess))
        own, weight = excess[start:], emphasis[sentence]
        loss += weight * sum_paths(length, weight, nodes, out_of, into, own, flow, alpha, ahead)
        for t in range(length):
            for c in range(0, width, LANES):
                store(nodes, t, c, load(nodes, t, c) * load(supervision, start + t, c))
        loss -= weight * sum_paths(length, -weight, nodes, out_of, into, own, flow, alpha, ahead)
    return loss

"""Teaching a trained CRF to tag as a better tagger does, which has tagged all of its text.

The method is our own. As in `refit`, the CRF keeps what it knew, and gets added weights. Here whole
sentences are scored, so the transitions are learned too.

There is also a weight for each column of the encoder's embeddings of a word's first and last
piece. Those carry over to pieces that the text lacks, which is how the CRF learns words that it
never saw. K is the number of tags.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.progress import track
from ...text.clitics import Clitics
from ...text.corpus import sum_rows
from ...text.encoded import PieceVectors
from ...text.lattice import Lattice
from ..chain.model import Chain, potentials
from ..chain.piece_scores import END, START, PieceList, PieceScores
from ..numerics import lbfgs
from ..numerics.lattice import forward_backward
from ..numerics.sparse import RowBlocks
from .refit import (
    FEATURE_CURVATURE,
    ITERATIONS,
    OFFSET_SCALE,
    TOLERANCE,
    token_features,
    with_added_weights,
)

# Rough second derivatives of the loss: of one token's in an embedding's weight, and of one use of
# a transition in that transition's.
_EMBEDDING_CURVATURE, _TRANSITION_CURVATURE = 0.1, 0.3
_FEWEST_TRANSITION_USES = 30  # the CRF may use a transition that its teacher never does
_LEAST_SCORE = -20.0  # beside a token's best. It keeps a forbidden tag's loss within bounds.


class Pupil(NamedTuple):
    """A text as the CRF sees it before it is taught."""

    sentence_offsets: np.ndarray  # [sentences + 1]
    scores: np.ndarray  # [tokens, K]
    transitions: np.ndarray  # [K + 1, K + 1]
    features: sparse.csr_array  # [tokens, features]
    pieces: np.ndarray  # int [tokens, 2]: rows of `embeddings`, or -1 for none
    embeddings: np.ndarray  # [pieces, width], of about unit scale


class DistillationLoss:
    """A function from the added weights theta to the loss and its gradient.

        nodes[t] = scores[t] + features[t] @ A + embeddings[pieces[t, START]] @ B[:, START]
                                               + embeddings[pieces[t, END]] @ B[:, END]
        edges    = transitions + C
        loss     = l2 * (|A|^2 + |C|^2) + piece_l2 * |B|^2 - sum_y q(y) log p(y)

    Here y is a path, p is the CRF with these nodes and edges, and q(y) = prod_t targets[t, y_t].
    The last term is log Z minus the mean score of a path under q. So its gradient is the expected
    counts under p minus those under q.

    Theta holds A [features, K], B [width, 2, K] and C [K + 1, K + 1], all flattened. Each row of
    `targets` [tokens, K] is a distribution.
    """

    def __init__(self, pupil: Pupil, targets: np.ndarray, l2: float, piece_l2: float) -> None:
        self.pupil, self.targets = pupil, targets
        self.features = RowBlocks(pupil.features)
        self.features_transposed = RowBlocks(pupil.features.T)
        # Each piece that occurs is scored once, at both ends. A token then picks two of those rows.
        used, positions = np.unique(pupil.pieces, return_inverse=True)
        self.embeddings = np.zeros((len(used), pupil.embeddings.shape[1]), targets.dtype)
        self.embeddings[used >= 0] = pupil.embeddings[used[used >= 0]]
        self.piece_rows = 2 * positions.reshape(-1, 2) + [START, END]
        no_edges = np.ones(pupil.transitions.shape)
        _, self.target_edges = forward_backward(
            targets, no_edges, pupil.sentence_offsets, np.empty_like(targets)
        )

        tokens, tags = targets.shape
        self.shapes = [
            (pupil.features.shape[1], tags),
            (self.embeddings.shape[1], 2 * tags),
            no_edges.shape,
        ]
        self.sizes = [rows * columns for rows, columns in self.shapes]
        self.penalties = np.repeat([l2, piece_l2, l2], self.sizes).astype(targets.dtype)
        data_curvature = np.concatenate(
            [
                np.repeat(FEATURE_CURVATURE * pupil.features.sum(axis=0), tags),
                np.full(self.sizes[1], _EMBEDDING_CURVATURE * tokens),
                _TRANSITION_CURVATURE * (self.target_edges.ravel() + _FEWEST_TRANSITION_USES),
            ]
        )
        self.curvature = (2 * self.penalties + data_curvature).astype(targets.dtype)

    def unpack(self, theta: np.ndarray) -> list[np.ndarray]:
        """Return views of theta as A [features, K], B [width, 2 * K] and C [K + 1, K + 1]."""
        parts = np.split(theta, np.cumsum(self.sizes[:-1]))
        return [part.reshape(shape) for part, shape in zip(parts, self.shapes, strict=True)]

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the loss, and its gradient laid out like theta."""
        feature_weights, embedding_weights, added_transitions = self.unpack(theta)
        piece_scores = (self.embeddings @ embedding_weights).reshape(-1, self.targets.shape[1])
        nodes = self.pupil.scores + self.features @ feature_weights
        nodes += piece_scores[self.piece_rows[:, START]] + piece_scores[self.piece_rows[:, END]]
        nodes -= nodes.max(axis=1, keepdims=True)
        edges = (self.pupil.transitions + added_transitions).astype(np.float64)
        marginals = np.empty_like(nodes)
        log_z, edge_counts = forward_backward(
            potentials(nodes), np.exp(edges), self.pupil.sentence_offsets, marginals
        )
        mean_score = (self.targets * nodes).sum(dtype=np.float64) + (
            self.target_edges * edges
        ).sum()

        node_gradient = marginals - self.targets
        piece_gradient = sum(
            sum_rows(rows, node_gradient, len(piece_scores)) for rows in self.piece_rows.T
        )
        gradients = [
            self.features_transposed @ node_gradient,
            self.embeddings.T @ np.reshape(piece_gradient, (len(self.embeddings), -1)),
            edge_counts - self.target_edges,
        ]
        penalized = self.penalties * theta
        gradient = np.concatenate([part.ravel() for part in gradients], dtype=theta.dtype)
        return float(log_z - mean_score) + lbfgs.dot(penalized, theta), gradient + 2 * penalized


def distil(
    model: Chain, lattice: Lattice, vocabulary: PieceVectors, l2: float, piece_l2: float
) -> Chain:
    """Return a CRF with added weights, and with scores for the pieces of `vocabulary`.

    Each row of the lattice is read as a distribution. Where a row is constant, and for clitics,
    the CRF's own opinion takes its place. `DistillationLoss` explains the two penalties.
    """
    lattice = lattice.repeated()
    text, hosts = model.clitics.split_text(lattice.text)  # as the CRF will see it
    targets = replace(model, clitics=Clitics()).marginals(text)
    has_opinion = np.ptp(lattice.weights, axis=1) > 0
    targets[hosts[has_opinion]] = lattice.weights[has_opinion]
    targets /= targets.sum(axis=1, keepdims=True)

    scale = np.float32(OFFSET_SCALE)
    model = replace(model, weights=scale * model.weights, transitions=scale * model.transitions)
    scores = model.token_scores(text)
    scores = np.maximum(scores - scores.max(axis=1, keepdims=True), _LEAST_SCORE)
    names, features = token_features(model, text)
    piece_list = PieceList(vocabulary.spellings)
    pieces = piece_list.of_words(text.words)
    embeddings = _standardized(vocabulary.vectors, pieces[pieces >= 0])
    pupil = Pupil(text.offsets, scores, model.transitions, features, pieces[text.ids], embeddings)

    loss = DistillationLoss(pupil, targets, l2, piece_l2)
    iterations = track(range(ITERATIONS), "Learning from the encoder")
    start = np.zeros_like(loss.curvature)
    theta = lbfgs.minimize(loss, start, loss.curvature, iterations, TOLERANCE)
    feature_weights, embedding_weights, added_transitions = loss.unpack(theta)
    piece_scores = (embeddings @ embedding_weights).reshape(-1, 2, len(model.labels))
    return replace(
        with_added_weights(model, names, feature_weights),
        transitions=model.transitions + added_transitions,
        piece_scores=PieceScores.rounded(piece_list, piece_scores) if len(embeddings) else None,
    )


def _standardized(vectors: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Shift and scale float16 [pieces, width], so that the `used` rows have mean 0 and spread 1."""
    result = vectors.astype(np.float32)
    if len(used):
        result -= result[used].mean(axis=0)
        result /= result[used].std() or 1
    return result

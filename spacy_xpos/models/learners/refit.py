"""Teaching a trained tagger a few more tags, by adding weights. The method is our own.

A new tagger would know only the lattice's sentences. This one keeps all that it has learned from
other text, from dictionaries and from the calibration.

The added weights are those of a logistic regression on single tokens, in which the tagger's own
log probabilities are a fixed offset. So the tagger may be of any kind, and any token may be left
without a tag.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...runtime.progress import track
from ...text.corpus import Corpus, sum_rows
from ...text.lattice import Lattice
from ..chain.model import Chain
from ..features.matrix import token_rows
from ..features.templates import NO_WORD
from ..numerics import lbfgs
from ..numerics.sparse import RowBlocks

# A tagger is too sure of its own text, so what it says is scaled by this before more is added.
OFFSET_SCALE = 0.6
FEATURE_CURVATURE = 0.03  # a rough second derivative of one token's loss in a feature's weight
ITERATIONS = 30
TOLERANCE = 1e-5
_LEAST_PROBABILITY = 1e-9


class RefitLoss:
    """A function from the added weights A [features, K], flattened, to the loss and its gradient.

        loss = l2 * |A|^2 - sum(targets * log softmax(offsets + features @ A))

    Args:
        offsets: [tokens, K].
        targets: [tokens, K]. Each row is a distribution, or all zeros.
        features: [tokens, features].
        l2: The penalty on A.
    """

    def __init__(
        self, offsets: np.ndarray, targets: np.ndarray, features: sparse.csr_array, l2: float
    ) -> None:
        self.offsets, self.targets, self.l2 = offsets, targets, l2
        self.token_weights = targets.sum(axis=1, keepdims=True)
        self.features, self.features_transposed = RowBlocks(features), RowBlocks(features.T)
        uses = np.repeat(features.T @ self.token_weights[:, 0], targets.shape[1])
        self.curvature = (2 * l2 + FEATURE_CURVATURE * uses + 1e-6).astype(offsets.dtype)

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the loss, and its gradient laid out like theta."""
        scores = self.offsets + self.features @ theta.reshape(-1, self.targets.shape[1])
        scores -= scores.max(axis=1, keepdims=True)
        odds = np.exp(scores)
        totals = odds.sum(axis=1, keepdims=True)
        loss = -(self.targets * (scores - np.log(totals))).sum(dtype=np.float64)
        gradient = self.features_transposed @ (odds * (self.token_weights / totals) - self.targets)
        penalized = self.l2 * theta
        return float(loss) + lbfgs.dot(penalized, theta), gradient.ravel() + 2 * penalized


def refit(model: Chain, lattice: Lattice, l2: float) -> Chain:
    """Return the model with added weights, on which `l2` is the penalty.

    Each row of the lattice is read as a distribution, but a constant row says nothing.
    """
    targets = lattice.weights / lattice.weights.sum(axis=1, keepdims=True)
    targets *= np.ptp(targets, axis=1, keepdims=True) > 0
    names, features = token_features(model, lattice.text)
    offsets = np.float32(OFFSET_SCALE) * np.log(model.marginals(lattice.text) + _LEAST_PROBABILITY)
    loss = RefitLoss(offsets, targets.astype(np.float32), features, l2)
    iterations = track(range(ITERATIONS), "Fine-tuning")
    start = np.zeros_like(loss.curvature)
    theta = lbfgs.minimize(loss, start, loss.curvature, iterations, TOLERANCE)
    # This gives the same tags as scaling the weights that the model has, and leaves those alone.
    by_label = (theta / np.float32(OFFSET_SCALE)).reshape(-1, len(model.labels))
    label_of_column = np.zeros(model.weights.shape[1], int)
    label_of_column[model.state_columns] = model.state_labels
    return with_added_weights(model, names, by_label[:, label_of_column])


def token_features(model: Chain, text: Corpus) -> tuple[list[str], sparse.csr_array]:
    """Return the names of the features that the text has, and their counts [tokens, features]."""
    names, by_row = model.features.index([*text.words, NO_WORD])
    rows = token_rows(text)
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    shape = len(rows), by_row.shape[0]
    by_token = sparse.csr_array((np.ones(rows.size, np.float32), rows.ravel(), starts), shape)
    features = by_token @ by_row
    used = np.flatnonzero(features.sum(axis=0))
    return [names[feature] for feature in used.tolist()], features[:, used].astype(np.float32)


def with_added_weights(model: Chain, names: list[str], weights: np.ndarray) -> Chain:
    """Return the model with `weights` [names, columns] added to those of the named features."""
    both = Corpus.from_sentences([list(model.rows), names])
    summed = sum_rows(both.ids, np.concatenate([model.weights, weights]), len(both.words))
    rounded = Chain.from_weights(
        model.labels, model.features, both.words, summed, model.transitions
    )
    return replace(model, rows=rounded.rows, weights=rounded.weights)

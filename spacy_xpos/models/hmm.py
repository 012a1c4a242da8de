"""Hidden Markov models, learned from a lattice that may leave any of the tags open."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..runtime.progress import track
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus
from ..text.lattice import Lattice
from ..text.spelling import fold
from . import lbfgs
from .chain import NEVER, Chain, class_names, potentials
from .features import ROLES, Features
from .lattice import forward_backward
from .sparse import RowBlocks


class Expectation:
    """The expected use of each emission and transition, given the lattice."""

    def __init__(self, text: Corpus, supervision: np.ndarray) -> None:
        self.text, self.supervision, tokens = text, supervision, np.arange(len(text.ids))
        self.word_counts = text.word_counts()
        by_word = (np.ones(len(tokens), np.float32), (text.ids, tokens))
        self.sum_by_word = RowBlocks(sparse.csr_array(by_word, (len(text.words), len(tokens))))

    def __call__(
        self, log_emissions: np.ndarray, log_transitions: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """From [words, S] and [S + 1, S + 1]: the log likelihood, and counts of the same shapes."""
        text, emissions = self.text, potentials(log_emissions)
        edges = np.exp(np.maximum(log_transitions, NEVER).astype(np.float64))
        marginals = np.empty(self.supervision.shape, emissions.dtype)

        def run(sentences: tuple[int, int]) -> tuple[float, np.ndarray]:
            offsets = text.offsets[sentences[0] : sentences[1] + 1]
            tokens = slice(offsets[0], offsets[-1])
            nodes = emissions.take(text.ids[tokens], axis=0)
            nodes *= self.supervision[tokens]
            return forward_backward(nodes, edges, offsets - offsets[0], marginals[tokens])

        logs, moves = zip(*in_parallel(run, split_work(text.offsets)), strict=True)
        scaling = float(np.sum(self.word_counts * log_emissions.max(axis=1)))
        return sum(logs) + scaling, self.sum_by_word @ marginals, np.sum(moves, axis=0)


class FeatureHmmLoss:
    """Das and Petrov's equations 8 to 11, and Täckström et al.'s equation 1, negated:

        p(word | state) = softmax over the vocabulary of described @ weights
        p(state | previous) = softmax over the states of their transition weights
        loss = l2 * |theta|^2 - sum_sentences log sum_y p(x, y) prod_t supervision[t, y_t]

    The gradient of each softmax is its predicted counts less its expected ones.
    """

    def __init__(self, feature_matrix: sparse.csr_array, expect: Expectation, l2: float) -> None:
        self.feature_matrix, self.feature_matrix_transposed = (
            RowBlocks(feature_matrix),
            RowBlocks(feature_matrix.T),
        )
        self.expect, self.l2, self.states = expect, l2, expect.supervision.shape[1]

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return lbfgs.split_weights(theta, self.states, self.states)

    def distributions(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Log emissions [words, S], their log normalizers [S], and log transitions."""
        weights, transitions = self.unpack(theta)
        scores = self.feature_matrix @ weights
        top = scores.max(axis=0)
        totals = np.exp(np.maximum(scores - top, NEVER)).sum(axis=0, dtype=np.float64)
        normalizers = (np.log(totals) + top).astype(theta.dtype)
        moves = transitions - np.logaddexp.reduce(transitions, axis=1, keepdims=True)
        return scores - normalizers, normalizers, moves

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        log_emissions, _, log_transitions = self.distributions(theta)
        log_likelihood, emitted, moved = self.expect(log_emissions, log_transitions)
        totals = emitted.sum(axis=0, dtype=np.float64).astype(theta.dtype)
        gradient = 2 * self.l2 * theta
        weight_gradient, transition_gradient = self.unpack(gradient)
        predicted = np.exp(np.maximum(log_emissions, NEVER)) * totals
        weight_gradient += self.feature_matrix_transposed @ (predicted - emitted)
        transition_gradient += np.exp(log_transitions) * moved.sum(axis=1, keepdims=True) - moved
        return self.l2 * lbfgs.dot(theta, theta) - log_likelihood, gradient


@dataclass(frozen=True)
class FeatureHmmLearner:
    """The feature-based HMM of Berg-Kirkpatrick et al. (2010), trained by direct gradient."""

    l2: float = 1.0
    iterations: int = 100
    tolerance: float = 1e-5
    states_per_tag: int = 1
    classes: int = 0  # if given, this many unnamed states replace the tags
    seed: int = 0

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        labels, state_labels, supervision = _states(
            lattice, labels, self.classes, self.states_per_tag
        )
        text, states = lattice.text, len(state_labels)
        features = features.using("paper")
        names, feature_matrix = features.index(text.words)
        feature_matrix = feature_matrix[::ROLES]
        loss = FeatureHmmLoss(feature_matrix, Expectation(text, supervision), self.l2)

        uses = feature_matrix.T @ text.word_counts()
        curvature = lbfgs.rough_curvature(uses, len(text.ids), states, states, self.l2)
        start = np.zeros_like(curvature)
        if self.classes or self.states_per_tag > 1:  # states that start alike would stay alike
            start += np.random.default_rng(self.seed).normal(0, 0.1, len(start))
        steps = track(range(self.iterations), "Training the tagger")
        found = lbfgs.minimize(loss, start, curvature, steps, self.tolerance)

        _, normalizers, transitions = loss.distributions(found)
        weights = loss.unpack(found)[0]
        weights[names.index("bias")] -= normalizers
        return Chain.from_weights(labels, features, names, weights, transitions, state_labels)


@dataclass(frozen=True)
class EmHmmLearner:
    """The plain multinomial HMM, trained by expectation maximization."""

    iterations: int = 1000
    tolerance: float = 1e-5
    classes: int = 0
    seed: int = 0

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        labels, _, supervision = _states(lattice, labels, self.classes, 1)
        text, states = lattice.text.map_words(fold), len(labels)
        expect, rng = Expectation(text, supervision), np.random.default_rng(self.seed)
        emitted = (1 + rng.random((len(text.words), states))) * text.word_counts()[:, None]
        moved, before = 1 + rng.random((states + 1, states + 1)), -np.inf
        for _ in track(range(self.iterations), "Training the tagger"):
            likelihood, emitted, moved = expect(_log_shares(emitted, 0), _log_shares(moved, 1))
            if likelihood - before < self.tolerance * abs(likelihood):
                break
            before = likelihood
        # An unseen word has no feature, so scores alike in all states.
        weights, names = _log_shares(emitted, 0), [f"w={word}" for word in text.words]
        features = features.using("paper")
        return Chain.from_weights(labels, features, names, weights, _log_shares(moved, 1))


def _log_shares(counts: np.ndarray, axis: int) -> np.ndarray:
    counts = counts.astype(np.float64) + 1e-10
    return np.log(counts / counts.sum(axis=axis, keepdims=True)).astype(np.float32)


def _states(
    lattice: Lattice, labels: tuple[str, ...], classes: int, per_tag: int
) -> tuple[tuple[str, ...], np.ndarray, np.ndarray]:
    """The model's labels, the label of each state, and the supervision [tokens, S]."""
    if classes:
        anything = np.ones((len(lattice.weights), classes), np.float32)
        return class_names(classes), np.arange(classes), anything
    state_labels = np.repeat(np.arange(len(labels)), per_tag)
    return labels, state_labels, lattice.weights.take(state_labels, axis=1)

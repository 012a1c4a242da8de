"""First-order hidden Markov models, trained on a lattice that may leave any tag open.

`FeatureHmmLearner` is the feature-based HMM of Das and Petrov (2011, section 5) and Täckström et
al. (2013, section 3.1). `EmHmmLearner` is Das and Petrov's EM-HMM baseline (section 6.3). Both use
the lattice's weights, and both repeat a sentence as often as its emphasis says.

S is the number of hidden states. Emissions are [words, S], and each column is a distribution over
the vocabulary. Transitions are [S + 1, S + 1], and each row is a distribution over the next state.
Index S is the sentence boundary.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.progress import track
from ...runtime.threads import in_parallel, split_work
from ...text.corpus import Corpus
from ...text.lattice import Lattice
from ...text.spelling import fold
from ..chain.model import MIN_SCORE, Chain, class_names, potentials
from ..features.matrix import Features
from ..features.templates import OWN_ROLE, ROLES
from ..numerics import lbfgs
from ..numerics.lattice import forward_backward
from ..numerics.sparse import RowBlocks
from .first_guess import guess_counts
from .parameters import rough_curvature, split_weights

# The standard deviation of random starting weights. They only have to break the symmetry between
# states, so they are small.
_INITIAL_NOISE = 0.1
# The iterations of L-BFGS that fit the starting weights to the first guess. They need no E-step.
_GUESS_ITERATIONS = 50


class ExpectedCounts(NamedTuple):
    """The result of the E-step."""

    log_likelihood: float
    emissions: np.ndarray  # [words, S]
    transitions: np.ndarray  # [S + 1, S + 1]


class Expectation:
    """The E-step: the expected count of each emission and transition in a text.

    Each path is weighted by its probability times its nodes' weights in `supervision` [tokens, S].
    """

    def __init__(self, text: Corpus, supervision: np.ndarray) -> None:
        self.text = text
        self.supervision = supervision
        self.word_counts = text.word_counts()
        # Multiplying by this matrix [words, tokens] adds up the rows of each word's tokens.
        tokens = np.arange(len(text.ids))
        entries = (np.ones(len(tokens), np.float32), (text.ids, tokens))
        self.words_by_tokens = RowBlocks(sparse.csr_array(entries, (len(text.words), len(tokens))))

    def __call__(self, log_emissions: np.ndarray, log_transitions: np.ndarray) -> ExpectedCounts:
        """Run forward-backward on all cores, under these log probabilities."""
        text = self.text
        emissions = potentials(log_emissions)
        edges = np.exp(np.maximum(log_transitions, MIN_SCORE).astype(np.float64))
        marginals = np.empty(self.supervision.shape, emissions.dtype)

        def sum_chunk(chunk: tuple[int, int]) -> tuple[float, np.ndarray]:
            start, end = chunk
            offsets = text.offsets[start : end + 1]
            tokens = slice(offsets[0], offsets[-1])
            nodes = emissions.take(text.ids[tokens], axis=0)
            nodes *= self.supervision[tokens]
            return forward_backward(nodes, edges, offsets - offsets[0], marginals[tokens])

        results = in_parallel(sum_chunk, split_work(text.offsets))
        # `potentials` divided each word's emissions by their maximum, which is put back here.
        log_scale = float(np.sum(self.word_counts * log_emissions.max(axis=1)))
        return ExpectedCounts(
            log_likelihood=sum(log_z for log_z, _ in results) + log_scale,
            emissions=self.words_by_tokens @ marginals,
            transitions=np.sum([counts for _, counts in results], axis=0),
        )


@dataclass(frozen=True)
class FixedCounts:
    """Stands in for the E-step with counts that do not change, which makes the loss convex."""

    emissions: np.ndarray  # [words, S]
    transitions: np.ndarray  # [S + 1, S + 1]

    def __call__(self, log_emissions: np.ndarray, log_transitions: np.ndarray) -> ExpectedCounts:
        """Return the counts, with their log likelihood under these log probabilities."""
        emitted = np.sum(self.emissions * log_emissions, dtype=np.float64)
        log_likelihood = float(emitted + np.sum(self.transitions * log_transitions))
        return ExpectedCounts(log_likelihood, self.emissions, self.transitions)


class LogDistributions(NamedTuple):
    """The log probabilities that the weights of a feature-based HMM define."""

    emissions: np.ndarray  # [words, S]
    emission_normalizers: np.ndarray  # [S]: the log of the denominator of each state's softmax
    transitions: np.ndarray  # [S + 1, S + 1]


class FeatureHmmLoss:
    """Das and Petrov's equation 10 and Täckström et al.'s equation 1, negated, with its gradient.

        p(word | state) = softmax over the vocabulary of feature_matrix @ weights
        p(state | previous) = softmax over the states of their transition weights
        loss = l2 * |theta|^2 - sum_sentences log sum_y p(x, y) prod_t supervision[t, y_t]

    The first line is Das and Petrov's equation 9, and p(x, y) is their equation 8. The supervision
    takes the place of their constraint feature (equation 11), but is not part of the softmax.

    The gradient in the inputs of a softmax is the counts that it predicts, minus the counts that
    the E-step expects.

    Args:
        feature_matrix: [words, features].
        expectation: The E-step: an `Expectation`, or `FixedCounts`.
        states: S.
        l2: Das and Petrov's C, and Täckström et al.'s gamma.
    """

    def __init__(
        self,
        feature_matrix: sparse.csr_array,
        expectation: Callable[[np.ndarray, np.ndarray], ExpectedCounts],
        states: int,
        l2: float,
    ) -> None:
        self.feature_matrix = RowBlocks(feature_matrix)
        self.feature_matrix_transposed = RowBlocks(feature_matrix.T)
        self.expectation = expectation
        self.l2 = l2
        self.states = states

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return views of theta as weights [features, S] and transitions [S + 1, S + 1]."""
        return split_weights(theta, self.states, width=self.states)

    def distributions(self, theta: np.ndarray) -> LogDistributions:
        """Apply the two softmaxes, in log space."""
        weights, transitions = self.unpack(theta)
        scores = self.feature_matrix @ weights
        max_scores = scores.max(axis=0)
        totals = np.exp(np.maximum(scores - max_scores, MIN_SCORE)).sum(axis=0, dtype=np.float64)
        normalizers = (np.log(totals) + max_scores).astype(theta.dtype)
        return LogDistributions(
            emissions=scores - normalizers,
            emission_normalizers=normalizers,
            transitions=transitions - np.logaddexp.reduce(transitions, axis=1, keepdims=True),
        )

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the loss, and its gradient laid out like theta."""
        log_emissions, _, log_transitions = self.distributions(theta)
        expected = self.expectation(log_emissions, log_transitions)
        gradient = 2 * self.l2 * theta
        weight_gradient, transition_gradient = self.unpack(gradient)

        state_counts = expected.emissions.sum(axis=0, dtype=np.float64).astype(theta.dtype)
        predicted = np.exp(np.maximum(log_emissions, MIN_SCORE)) * state_counts
        weight_gradient += self.feature_matrix_transposed @ (predicted - expected.emissions)

        outgoing_counts = expected.transitions.sum(axis=1, keepdims=True)
        transition_gradient += np.exp(log_transitions) * outgoing_counts - expected.transitions
        return self.l2 * lbfgs.dot(theta, theta) - expected.log_likelihood, gradient


@dataclass(frozen=True)
class FeatureHmmLearner:
    """Trains the feature-based HMM of Berg-Kirkpatrick et al. (2010) with L-BFGS, not with EM.

    The field names are config keys.
    """

    l2: float = 1.0  # the factor of |theta|^2 in the loss
    iterations: int = 100  # of L-BFGS, at most
    tolerance: float = 1e-5  # stop once an iteration lowers the loss by less than this share of it
    states_per_tag: int = 1  # several let a tag have subclasses, as in Das and Petrov's section 6.2
    classes: int = 0  # if not 0, this many unnamed states replace the tags and their supervision
    seed: int = 0  # of the starting weights, which are random only if states would be identical
    start: Literal["guess", "uniform"] = "guess"  # see `first_guess`; unnamed classes have no guess

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """Train a tagger on the lattice, always with the paper's feature templates."""
        lattice = lattice.repeated()
        labels, state_labels, supervision = _hidden_states(
            lattice, labels, self.classes, self.states_per_tag
        )
        text = lattice.text
        features = features.using("paper")
        names, feature_matrix = features.index(text.words)
        feature_matrix = feature_matrix[OWN_ROLE::ROLES]  # an emission cannot see the neighbours
        states = len(state_labels)
        loss = FeatureHmmLoss(feature_matrix, Expectation(text, supervision), states, self.l2)

        curvature = rough_curvature(
            feature_uses=feature_matrix.T @ text.word_counts(),
            tokens=len(text.ids),
            states=states,
            width=states,
            l2=self.l2,
        )
        start = np.zeros_like(curvature)
        if self.start == "guess" and not self.classes:
            guess = FixedCounts(*guess_counts(text, supervision))
            guess_loss = FeatureHmmLoss(feature_matrix, guess, states, self.l2)
            steps = range(_GUESS_ITERATIONS)
            start = lbfgs.minimize(guess_loss, start, curvature, steps, self.tolerance)
        if self.classes or self.states_per_tag > 1:
            # States with the same supervision and the same start would stay identical.
            start += np.random.default_rng(self.seed).normal(0, _INITIAL_NOISE, len(start))
        iterations = track(range(self.iterations), "Training the tagger")
        theta = lbfgs.minimize(loss, start, curvature, iterations, self.tolerance)

        # Every word has the bias feature. With the normalizers moved into it, the sum of a word's
        # weights is its log emission probability, which is how a `Chain` scores it.
        _, normalizers, log_transitions = loss.distributions(theta)
        weights, _ = loss.unpack(theta)
        weights[names.index("bias")] -= normalizers
        return Chain.from_weights(labels, features, names, weights, log_transitions, state_labels)


@dataclass(frozen=True)
class EmHmmLearner:
    """Trains a plain multinomial HMM by expectation maximization (EM).

    The field names are config keys.
    """

    iterations: int = 1000  # at most
    tolerance: float = 1e-5  # stop once the log likelihood rises by less than this share of it
    classes: int = 0  # if not 0, this many unnamed states replace the tags and their supervision
    seed: int = 0  # of the random starting counts

    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """Train a tagger on the lattice. Its only feature is the folded word."""
        lattice = lattice.repeated()
        labels, _, supervision = _hidden_states(lattice, labels, self.classes, states_per_tag=1)
        text = lattice.text.map_words(fold)
        states = len(labels)
        expectation = Expectation(text, supervision)

        # Start near the words' frequencies and uniform transitions, with noise to break symmetry.
        rng = np.random.default_rng(self.seed)
        emission_counts = (1 + rng.random((len(text.words), states))) * text.word_counts()[:, None]
        transition_counts = 1 + rng.random((states + 1, states + 1))
        previous_log_likelihood = -np.inf
        for _ in track(range(self.iterations), "Training the tagger"):
            log_likelihood, emission_counts, transition_counts = expectation(
                _log_normalize(emission_counts, axis=0), _log_normalize(transition_counts, axis=1)
            )
            if log_likelihood - previous_log_likelihood < self.tolerance * abs(log_likelihood):
                break
            previous_log_likelihood = log_likelihood

        # An unseen word has none of these features, so the transitions alone decide its tag.
        return Chain.from_weights(
            labels=labels,
            features=features.using("paper"),
            names=[f"w={word}" for word in text.words],
            weights=_log_normalize(emission_counts, axis=0),
            transitions=_log_normalize(transition_counts, axis=1),
        )


def _log_normalize(counts: np.ndarray, axis: int) -> np.ndarray:
    """The M-step: turn counts into float32 log probabilities along an axis."""
    counts = counts.astype(np.float64) + 1e-10  # avoids log(0)
    return np.log(counts / counts.sum(axis=axis, keepdims=True)).astype(np.float32)


class _HiddenStates(NamedTuple):
    labels: tuple[str, ...]  # the tags, or the names of unnamed classes
    state_labels: np.ndarray  # [S]: each state's position in `labels`
    supervision: np.ndarray  # [tokens, S]


def _hidden_states(
    lattice: Lattice, labels: tuple[str, ...], classes: int, states_per_tag: int
) -> _HiddenStates:
    """Choose the states: `classes` unconstrained ones if that is not 0, else some for each tag."""
    if classes:
        unconstrained = np.ones((len(lattice.weights), classes), np.float32)
        return _HiddenStates(class_names(classes), np.arange(classes), unconstrained)
    state_labels = np.repeat(np.arange(len(labels)), states_per_tag)
    return _HiddenStates(labels, state_labels, lattice.weights.take(state_labels, axis=1))

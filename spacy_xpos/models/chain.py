"""A trained tagger. CRFs and HMMs of any order all come down to this one chain of states."""

from dataclasses import dataclass, field

import numpy as np

from ..corpus import Corpus
from ..lexicon import Lexicon, first_listed
from ..tags import allowed_labels
from . import lattice
from .features import NO_WORD, ROLES, Features, windows

# Weights are multiples of this, which shrinks the stored model several times.
WEIGHT_STEP = 1 / 64
# The log potential of what cannot be. Finite, so that some path always remains.
NEVER = -50.0

# Compiling Viterbi takes seconds on a new installation: longer than this many steps take
# without it, so the first sentences do not wait.
_INTERPRETED_STEPS = 300_000
_CACHED_WORDS = 200_000


@dataclass
class Chain:
    """State s scores a token by column `state_columns[s]`, and tags it `state_labels[s]`."""

    labels: tuple[str, ...]
    features: Features
    rows: dict[str, int]  # feature name -> row of `weights`
    weights: np.ndarray  # float32 [features, columns]
    transitions: np.ndarray  # float32 [S + 1, S + 1]
    state_labels: np.ndarray  # int [S]
    state_columns: np.ndarray  # int [S]
    pruning: tuple[Lexicon, ...] = ()  # the first of these to list a word limits its tags
    _word_scores: dict[str, np.ndarray] = field(default_factory=dict, init=False, repr=False)
    _steps_taken: int = field(default=0, init=False, repr=False)

    @classmethod
    def from_weights(
        cls,
        labels: tuple[str, ...],
        features: Features,
        names: list[str],
        weights: np.ndarray,
        transitions: np.ndarray,
        state_labels: np.ndarray | None = None,
        state_columns: np.ndarray | None = None,
    ) -> "Chain":
        """Round the weights, and drop the features that then have none."""
        weights = (np.round(weights / WEIGHT_STEP) * WEIGHT_STEP).astype(np.float32)
        useful, states = np.flatnonzero(weights.any(axis=1)), np.arange(len(transitions) - 1)
        return cls(
            labels,
            features,
            {names[old]: new for new, old in enumerate(useful.tolist())},
            weights[useful],
            transitions.astype(np.float32),
            states if state_labels is None else state_labels,
            states if state_columns is None else state_columns,
        )

    @property
    def has_unnamed_classes(self) -> bool:
        return self.labels == class_names(len(self.labels))

    def predict(self, text: Corpus) -> np.ndarray:
        """int [tokens]: positions in `labels` along each sentence's best path."""
        self._steps_taken += len(text.ids) * self.transitions.size
        compiled = self._steps_taken > _INTERPRETED_STEPS
        viterbi = lattice.viterbi if compiled else lattice.viterbi.py_func
        return self.state_labels[viterbi(self.scores(text), self.transitions, text.offsets)]

    def marginals(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, labels]: the probability of each tag."""
        nodes = potentials(self.scores(text))
        edges = np.exp(self.transitions.astype(np.float64))
        marginals = np.empty_like(nodes)
        lattice.forward_backward(nodes, edges, text.offsets, marginals)
        return marginals @ np.eye(len(self.labels), dtype=np.float32)[self.state_labels]

    def scores(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, S]: log potentials."""
        if len(self._word_scores) > _CACHED_WORDS:
            self._word_scores = {}
        known, words = self._word_scores, [*text.words, NO_WORD]
        if new := [word for word in words if word not in known]:
            known.update(zip(new, self._score_words(new), strict=True))
        return windows(text) @ np.concatenate([known[word] for word in words])

    def _score_words(self, words: list[str]) -> np.ndarray:
        """[words, ROLES, S]."""
        described = self.features.matrix(words, self.rows.get)
        scores = (described @ self.weights[: described.shape[1]])[:, self.state_columns]
        scores = np.ascontiguousarray(scores).reshape(len(words), ROLES, -1)
        if self.pruning:
            bits = first_listed(self.pruning, words)
            allowed = allowed_labels(bits, self.labels)[:, self.state_labels]
            scores[:, 0] += np.where(allowed, 0, 10 * NEVER)  # outweighs any other evidence
        return scores


def class_names(count: int) -> tuple[str, ...]:
    """Labels for states that were learned with no tags to go by."""
    return tuple(f"C{number}" for number in range(count))


def potentials(scores: np.ndarray) -> np.ndarray:
    """exp(scores), scaled by row so as not to overflow, and floored so that no path vanishes."""
    nodes = scores - scores.max(axis=1, keepdims=True)
    return np.exp(np.maximum(nodes, NEVER, out=nodes), out=nodes)

"""A trained linear-chain conditional random field."""

from dataclasses import dataclass, field

import numpy as np

from ..corpus import Corpus
from . import lattice
from .features import NO_WORD, ROLES, Features, windows

# Weights are multiples of this, which shrinks the stored model several times.
WEIGHT_STEP = 1 / 64

# Compiling Viterbi takes seconds on a new installation: longer than this many tokens take
# without it, so the first sentences do not wait.
_INTERPRETED_TOKENS = 1000
_CACHED_WORDS = 200_000


@dataclass
class Crf:
    labels: tuple[str, ...]
    features: Features
    columns: dict[str, int]  # feature name -> row of `weights`
    weights: np.ndarray  # float32 [features, K]
    transitions: np.ndarray  # float32 [K + 1, K + 1]
    _word_scores: dict[str, np.ndarray] = field(default_factory=dict, init=False, repr=False)
    _tokens_tagged: int = field(default=0, init=False, repr=False)

    def predict(self, text: Corpus) -> np.ndarray:
        """int [tokens]: positions in `labels` along each sentence's best path."""
        self._tokens_tagged += len(text.ids)
        compiled = self._tokens_tagged > _INTERPRETED_TOKENS
        viterbi = lattice.viterbi if compiled else lattice.viterbi.py_func
        return viterbi(self.scores(text), self.transitions, text.offsets)

    def marginals(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, K]: the probability of each tag."""
        nodes = potentials(self.scores(text))
        edges = np.exp(self.transitions.astype(np.float64))
        marginals = np.empty_like(nodes)
        lattice.forward_backward(nodes, edges, text.offsets, marginals)
        return marginals

    def scores(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, K]: log potentials."""
        if len(self._word_scores) > _CACHED_WORDS:
            self._word_scores = {}
        known, words = self._word_scores, [*text.words, NO_WORD]
        if new := [word for word in words if word not in known]:
            described = self.features.matrix(new, self.columns.get)
            rows = described @ self.weights[: described.shape[1]]
            known.update(zip(new, rows.reshape(len(new), ROLES, -1), strict=True))
        return windows(text) @ np.concatenate([known[word] for word in words])


def potentials(scores: np.ndarray) -> np.ndarray:
    """exp(scores), scaled by row so as not to overflow, and floored so that no path vanishes."""
    nodes = scores - scores.max(axis=1, keepdims=True)
    return np.exp(np.maximum(nodes, -50, out=nodes), out=nodes)

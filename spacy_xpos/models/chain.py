"""A trained tagger. CRFs and HMMs of any order all come down to this one chain of states."""

from dataclasses import dataclass, field
from itertools import filterfalse
from threading import Lock
from typing import Any

import numpy as np

from ..runtime.compiling import no_alloc_kernel
from ..runtime.simd import LANES, load, padded, store
from ..runtime.threads import in_parallel, split_work
from ..text.corpus import Corpus
from ..text.lexicon import Lexicon, first_listed
from ..text.tags import allowed_labels
from . import lattice
from .features import NO_WORD, ROLES, Features, by_head, matrix, opens_sentence, role_rows

# Weights are multiples of this, which shrinks the stored model several times.
WEIGHT_STEP = 1 / 64
# The log potential of what cannot be. Finite, so that some path always remains.
NEVER = -50.0

# Compiling Viterbi takes seconds on a new installation: longer than this many steps take
# without it, so the first sentences do not wait.
_INTERPRETED_STEPS = 300_000
_CACHED_WORDS = 200_000
_CACHE_LOCK = Lock()
_FEW_TOKENS = 5_000  # not worth a second thread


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
    _known: "_KnownWords | None" = field(default=None, init=False, repr=False)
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

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_known": None}

    def predict(self, text: Corpus) -> np.ndarray:
        """int [tokens]: positions in `labels` along each sentence's best path."""
        self._steps_taken += len(text.ids) * self.transitions.size
        compiled = self._steps_taken > _INTERPRETED_STEPS
        path = lattice.viterbi(
            _summed(*self._look_up(text), compiled), self.transitions, text.offsets, compiled
        )
        return self.state_labels[path]

    def marginals(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, labels]: the probability of each tag."""
        table, rows = self._look_up(text)
        states = len(self.state_labels)
        edges = np.exp(self.transitions.astype(np.float64))
        marginals = np.empty((len(text.ids), states), np.float32)

        def run(sentences: tuple[int, int]) -> None:
            offsets = text.offsets[sentences[0] : sentences[1] + 1]
            tokens = slice(offsets[0], offsets[-1])
            nodes = potentials(_summed(table, rows[tokens], True)[:, :states])
            lattice.forward_backward(nodes, edges, offsets - offsets[0], marginals[tokens])

        in_parallel(
            run, split_work(text.offsets) if len(text.ids) > _FEW_TOKENS else [(0, len(text))]
        )
        if np.array_equal(self.state_labels, np.arange(len(self.labels))):
            return marginals
        return marginals @ np.eye(len(self.labels), dtype=np.float32)[self.state_labels]

    def scores(self, text: Corpus) -> np.ndarray:
        """float32 [tokens, S]: log potentials."""
        return _summed(*self._look_up(text), False)[:, : len(self.state_labels)]

    def _look_up(self, text: Corpus) -> tuple[np.ndarray, np.ndarray]:
        """A padded table of scores, and each token's rows in it [tokens, ROLES]."""
        with _CACHE_LOCK:
            if self._known is None or len(self._known.numbers) > _CACHED_WORDS:
                self._known = _KnownWords(by_head(self.rows))
                self._known.add([NO_WORD], self._score_words([NO_WORD], self._known.tables))
            known = self._known
            if new := list(dict.fromkeys(filterfalse(known.numbers.__contains__, text.words))):
                known.add(new, self._score_words(new, known.tables))
            numbers = np.fromiter(map(known.numbers.get, text.words), np.int32, len(text.words))
            table, opens = known.scores, known.opens
        return table.reshape(-1, table.shape[2]), role_rows(
            numbers[text.ids], text.offsets, 0, opens
        )

    def _score_words(self, words: list[str], tables: dict[str, dict[str, int]]) -> np.ndarray:
        """[words, ROLES, S], padded with states that cannot be."""
        feature_matrix = matrix(self.features.columns(words), tables, len(self.weights))
        scores = (feature_matrix @ self.weights).take(self.state_columns, axis=1)
        if self.pruning:
            bits = first_listed(self.pruning, words)
            allowed = allowed_labels(bits, self.labels)[:, self.state_labels]
            scores[::ROLES] += np.where(allowed, 0, 10 * NEVER)  # outweighs any other evidence
        return padded(scores, -np.inf).reshape(len(words), ROLES, -1)


class _KnownWords:
    """The scores of the words met so far, in arrays that grow by doubling."""

    def __init__(self, tables: dict[str, dict[str, int]]) -> None:
        self.tables = tables
        self.numbers: dict[str, int] = {}
        self.scores, self.opens = np.empty((0, 1, 1), np.float32), np.empty(0, bool)

    def add(self, words: list[str], scores: np.ndarray) -> None:
        start, end = len(self.numbers), len(self.numbers) + len(words)
        if end > len(self.opens):
            old = self.scores[:start], self.opens[:start]
            self.scores = np.empty((2 * end, *scores.shape[1:]), np.float32)
            self.opens = np.empty(2 * end, bool)
            self.scores[:start], self.opens[:start] = old
        self.scores[start:end], self.opens[start:end] = scores, list(map(opens_sentence, words))
        self.numbers.update(zip(words, range(start, end), strict=True))


def _summed(table: np.ndarray, rows: np.ndarray, compiled: bool) -> np.ndarray:
    if not compiled:
        return table[rows].sum(axis=1)
    _add_rows(table, rows, scores := np.empty((len(rows), table.shape[1]), np.float32))
    return scores


@no_alloc_kernel
def _add_rows(table: np.ndarray, rows: np.ndarray, scores: np.ndarray) -> None:
    for token in range(len(rows)):
        for c in range(0, table.shape[1], LANES):
            summed = load(table, rows[token, 0], c)
            for role in range(1, rows.shape[1]):
                summed += load(table, rows[token, role], c)
            store(scores, token, c, summed)


def class_names(count: int) -> tuple[str, ...]:
    """Labels for states that were learned with no tags to go by."""
    return tuple(f"C{number}" for number in range(count))


def potentials(scores: np.ndarray) -> np.ndarray:
    """exp(scores), scaled by row so as not to overflow, and floored so that no path vanishes."""
    nodes = scores - scores.max(axis=1, keepdims=True)
    return np.exp(np.maximum(nodes, NEVER, out=nodes), out=nodes)

"""A trained tagger. Every learner's model is expressed as this one first-order chain of states.

The score of a path is the sum of its tokens' scores and its transitions' scores, and a token's
score is the sum of the weights of its features. That is a CRF as it stands. It is also an HMM,
whose log probabilities serve as the weights, and a trigram model, whose states are pairs of tags.

S is the number of states, and W is S padded for SIMD. `lattice` defines scores and potentials,
and `features.templates` defines roles.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, compress, count, filterfalse
from operator import not_
from threading import Lock
from typing import Any

import numpy as np

from ...runtime.compiling import no_alloc_kernel
from ...runtime.simd import LANES, load, store
from ...runtime.threads import in_parallel, split_work
from ...text.characters.symbols import symbol_kind
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon, first_listed
from ...text.tags import allowed_labels
from ..features.feature_ids import FeatureIds
from ..features.matrix import Features, build_matrix, role_rows
from ..features.templates import NO_WORD, OWN_ROLE, ROLES
from ..spellings.respeller import Rule
from . import lattice
from .edited_forms import EditedForms
from .habits import HabitReader, ReadText
from .piece_scores import PieceScores
from .word_cache import WordCache

# Weights are rounded to multiples of this, which makes the stored model several times smaller.
# Models store the multiples, so this number is part of the file format.
WEIGHT_STEP = 1 / 64
_MAX_WEIGHT_STEPS = np.iinfo(np.int16).max  # the multiples are stored in 16 bits
# The floor of a log potential or a log probability. It is finite, so that some path always remains.
MIN_SCORE = -50.0
# The score of a forbidden tag or transition, low enough to outweigh any other evidence.
FORBIDDEN_SCORE = 10 * MIN_SCORE

# Compiling Viterbi takes seconds on a new installation, which is longer than this many steps
# (tokens times transitions) take without it. So the first sentences are decoded uncompiled.
_MAX_UNCOMPILED_STEPS = 300_000
# The cache of word scores is emptied once it holds more words than this, to limit its memory.
_MAX_CACHED_WORDS = 200_000
# All models share one lock, because a model that held its own could not be pickled.
_CACHE_LOCK = Lock()
# A text of up to this many tokens is too short to gain from a second thread.
_MAX_SERIAL_TOKENS = 5_000


@dataclass
class Chain:
    """A tagger: feature weights, transition scores, and states that map to tags.

    Attributes:
        labels: The names of the tags.
        features: The templates that describe words.
        rows: Each feature's row in `weights`, by the feature's name.
        weights: float32 [features, columns].
        transitions: float32 [S + 1, S + 1], scores from row to column. Index S is the sentence
            boundary.
        state_labels: int [S], the position in `labels` of each state's tag.
        state_columns: int [S], the column of `weights` that scores each state. States may share a
            column, as those of a trigram model do when they end in the same tag.
        pruning: Tag dictionaries. The first one that lists a word limits that word's tags. Set it
            before the model is first used, because the scores of words are cached.
        clitics: What is split off each word before it is tagged. The word then has its host's tag.
        piece_scores: More scores for a token's own word, with the same columns as `weights`. Only
            a tagger that an encoder taught has them. Set them before the model is first used.
        forms: How its edited text wrote each word, by which it reads text that was typed with
            other habits. Without them, it takes every word as it stands.
        spellings: The rules by which it reads a second spelling. They need the `forms`.
        symbol_labels: The label of each kind of symbol that has one: see `symbol_kind`.
        origin: What `components.origin` says of the build that made it. It is only stored here.
    """

    labels: tuple[str, ...]
    features: Features
    rows: dict[str, int]
    weights: np.ndarray
    transitions: np.ndarray
    state_labels: np.ndarray
    state_columns: np.ndarray
    pruning: tuple[Lexicon, ...] = ()
    clitics: Clitics = field(default_factory=Clitics)
    piece_scores: PieceScores | None = None
    forms: EditedForms | None = None
    spellings: tuple[Rule, ...] = ()
    symbol_labels: dict[str, str] = field(default_factory=dict)
    origin: dict[str, Any] = field(default_factory=dict)
    _cache: WordCache | None = field(default=None, init=False, repr=False)
    _reader: HabitReader | None = field(default=None, init=False, repr=False)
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
        """Make a tagger from a learner's weights, where `names` has the feature of each row.

        The weights are rounded, and features whose weights are then all zero are dropped. By
        default, state s has label s and column s.
        """
        steps = np.round(weights / WEIGHT_STEP).clip(-_MAX_WEIGHT_STEPS, _MAX_WEIGHT_STEPS)
        weights = (steps * WEIGHT_STEP).astype(np.float32)
        nonzero_rows = np.flatnonzero(weights.any(axis=1))
        states = np.arange(len(transitions) - 1)
        return cls(
            labels=labels,
            features=features,
            rows={names[old]: new for new, old in enumerate(nonzero_rows.tolist())},
            weights=weights[nonzero_rows],
            transitions=transitions.astype(np.float32),
            state_labels=states if state_labels is None else state_labels,
            state_columns=states if state_columns is None else state_columns,
        )

    @classmethod
    def untrained(cls, labels: tuple[str, ...], features: Features) -> "Chain":
        """Make a tagger with no weights, to which all tags are equally likely."""
        size = len(labels)
        return cls.from_weights(
            labels, features, [], np.zeros((0, size)), np.zeros((size + 1, size + 1))
        )

    @property
    def has_unnamed_classes(self) -> bool:
        """Whether the labels are those of `class_names`, and not parts of speech."""
        return self.labels == class_names(len(self.labels))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_cache": None, "_reader": None}

    def read(self, text: Corpus) -> ReadText:
        """Judge how a text was typed. The other methods do so too, unless they get this result."""
        if isinstance(text, ReadText):
            return text
        if not self.forms:
            return ReadText(text.words, text.ids, text.offsets)
        self._reader = self._reader or HabitReader(self.forms, self.spellings)
        return self._reader.read(text)

    def as_edited(self, text: Corpus) -> Corpus:
        """Return a text with the likeliest edited form of each word. Its `words` may repeat."""
        read = self.read(text)
        return self._reader.likeliest_readings(read) if self._reader else read

    def in_main_spelling(self, text: Corpus) -> Corpus:
        """Return a text as a tagger with `spellings` must be trained on it."""
        self.read(Corpus.from_sentences([]))
        respeller = self._reader and self._reader.respeller
        return Corpus.from_sentences(respeller.respell(text)) if respeller else text

    def predict(self, text: Corpus) -> np.ndarray:
        """Return the tags on each sentence's best path, as positions in `labels`: int [tokens]."""
        return self._of_hosts(self._best_tags, text)

    def marginals(self, text: Corpus) -> np.ndarray:
        """Return the posterior probability of each tag, as float32 [tokens, labels]."""
        return self._of_hosts(self._marginals, text)

    def token_scores(self, text: Corpus) -> np.ndarray:
        """Return the scores [tokens, S], without transitions, of a text whose clitics are split."""
        scores = _token_scores(*self._look_up(self.read(text)), compiled=True)
        return scores[:, : len(self.state_labels)]

    def without_context(self, words: list[str]) -> np.ndarray:
        """Return each word's distribution over the states [words, S], by its own scores alone."""
        nodes = potentials(
            self._score_words([NO_WORD, *words], FeatureIds(self.rows))[1:, OWN_ROLE]
        )
        return nodes / nodes.sum(axis=1, keepdims=True)

    def _of_hosts(self, decode: Callable[[ReadText], np.ndarray], text: Corpus) -> np.ndarray:
        """Decode a text with its clitics split off, and return the row of each word's host."""
        text = self.read(text)
        if not self.clitics:
            return decode(text)
        pieces, hosts = self.clitics.split_text(text)
        return decode(ReadText(**vars(pieces), habits=text.habits))[hosts]

    def _best_tags(self, text: ReadText) -> np.ndarray:
        self._steps_taken += len(text.ids) * self.transitions.size
        compiled = self._steps_taken > _MAX_UNCOMPILED_STEPS
        scores = _token_scores(*self._look_up(text), compiled=compiled)
        path = lattice.viterbi(scores, self.transitions, text.offsets, compiled=compiled)
        return self.state_labels[path]

    def _marginals(self, text: ReadText) -> np.ndarray:
        row_scores, token_rows = self._look_up(text)
        states = len(self.state_labels)
        edges = np.exp(self.transitions.astype(np.float64))
        marginals = np.empty((len(text.ids), states), np.float32)

        def fill_chunk(chunk: tuple[int, int]) -> None:
            start, end = chunk
            offsets = text.offsets[start : end + 1]
            tokens = slice(offsets[0], offsets[-1])
            nodes = potentials(
                _token_scores(row_scores, token_rows[tokens], compiled=True)[:, :states]
            )
            lattice.forward_backward(nodes, edges, offsets - offsets[0], marginals[tokens])

        is_long = len(text.ids) > _MAX_SERIAL_TOKENS
        in_parallel(fill_chunk, split_work(text.offsets) if is_long else [(0, len(text))])
        if np.array_equal(self.state_labels, np.arange(len(self.labels))):
            return marginals
        # A tag's probability is the sum over its states.
        return marginals @ np.eye(len(self.labels), dtype=np.float32)[self.state_labels]

    def _look_up(self, text: ReadText) -> tuple[np.ndarray, np.ndarray]:
        """Add the text's new words to the cache, and find its tokens there.

        Returns:
            The scores of each word in each role [words * ROLES, W], and each token's rows in that
            table [tokens, ROLES].
        """
        with _CACHE_LOCK:
            if self._cache is None or len(self._cache.word_ids) > _MAX_CACHED_WORDS:
                self._cache = WordCache(FeatureIds(self.rows))
                self._cache.add([NO_WORD], self._score_words([NO_WORD], self._cache.feature_ids))
            cache = self._cache
            tokens, pairs, pair_ids = text.words_with_habits()
            new_pairs = list(dict.fromkeys(filterfalse(cache.word_ids.__contains__, pairs)))
            readings = [self._reader.readings[pair] for pair in new_pairs] if self._reader else []
            words = chain(text.words, *readings)
            if new_words := list(dict.fromkeys(filterfalse(cache.word_ids.__contains__, words))):
                cache.add(new_words, self._score_words(new_words, cache.feature_ids))
            if new_pairs:
                cache.add_mixtures(new_pairs, readings)
            word_ids = np.fromiter(map(cache.word_ids.get, text.words), np.int32, len(text.words))
            ids = word_ids[text.ids]
            if pairs:
                ids[tokens] = np.array(list(map(cache.word_ids.get, pairs)))[pair_ids]
            # Once the lock is released, another thread may replace these arrays with larger ones.
            scores, is_opener = cache.scores, cache.is_opener
        token_rows = role_rows(ids, text.offsets, no_word_id=0, is_opener=is_opener)
        return scores.reshape(-1, scores.shape[2]), token_rows

    def _score_words(self, words: list[str], feature_ids: FeatureIds) -> np.ndarray:
        """Return the scores of these words in each role [words, ROLES, S]."""
        columns = self.features.columns(words)
        feature_matrix = build_matrix(columns, feature_ids.look_up(columns), len(self.weights))
        scores = feature_matrix @ self.weights
        if self.piece_scores:
            scores[OWN_ROLE::ROLES] += self.piece_scores(words)
        if not np.array_equal(self.state_columns, np.arange(scores.shape[1])):
            scores = scores.take(self.state_columns, axis=1)
        for number in compress(count(), map(not_, map(str.isalpha, words))):
            if label := self.symbol_labels.get(
                symbol_kind(words[number], self.symbol_labels) or ""
            ):
                is_other = self.state_labels != self.labels.index(label)
                scores[number * ROLES + OWN_ROLE] = MIN_SCORE * is_other
        if self.pruning:
            bits = first_listed(self.pruning, words)
            allowed = allowed_labels(bits, self.labels)[:, self.state_labels]
            scores[OWN_ROLE::ROLES] += np.where(allowed, 0, FORBIDDEN_SCORE)
        return scores.reshape(len(words), ROLES, -1)


def _token_scores(row_scores: np.ndarray, token_rows: np.ndarray, *, compiled: bool) -> np.ndarray:
    """Return the scores [tokens, W], as the sum of each token's rows of `row_scores`."""
    if not compiled:
        return row_scores[token_rows].sum(axis=1)
    scores = np.empty((len(token_rows), row_scores.shape[1]), np.float32)
    _add_rows(row_scores, token_rows, scores)
    return scores


@no_alloc_kernel
def _add_rows(row_scores: np.ndarray, token_rows: np.ndarray, scores: np.ndarray) -> None:
    """Set `scores[t] = sum_role row_scores[token_rows[t, role]]`.

    `row_scores` is [rows, W], `token_rows` is [tokens, ROLES], and `scores` is [tokens, W].
    """
    for token in range(len(token_rows)):
        for c in range(0, row_scores.shape[1], LANES):
            summed = load(row_scores, token_rows[token, 0], c)
            for role in range(1, token_rows.shape[1]):
                summed += load(row_scores, token_rows[token, role], c)
            store(scores, token, c, summed)


def class_names(count: int) -> tuple[str, ...]:
    """Return the labels "C0", "C1" and so on, for states that were learned without any tags."""
    return tuple(f"C{number}" for number in range(count))


def potentials(scores: np.ndarray) -> np.ndarray:
    """Return exp(scores) for an array [n, S], with each row scaled so that its largest value is 1.

    The scaling prevents overflow, and does not change the marginals. No result is below
    exp(MIN_SCORE), so no path's weight becomes zero.
    """
    nodes = scores - scores.max(axis=1, keepdims=True)
    np.maximum(nodes, MIN_SCORE, out=nodes)
    return np.exp(nodes, out=nodes)

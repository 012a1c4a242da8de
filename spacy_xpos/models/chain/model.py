"""A trained tagger. Every learner's model is expressed as this one first-order chain of states.

The score of a path is the sum of its tokens' scores and its transitions' scores, and a token's
score is the sum of the weights of its features. That is a CRF as it stands. It is also an HMM,
whose log probabilities serve as the weights, and a trigram model, whose states are pairs of tags.

S is the number of states. `numerics.lattice` defines scores and potentials, and
`features.templates` defines roles.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain, compress, count, pairwise
from operator import not_
from threading import Lock
from typing import Any

import numpy as np

from ...runtime.threads import in_parallel
from ...text.characters.symbols import symbol_kind
from ...text.clitics import Clitics
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon, first_listed
from ...text.tags import allowed_labels
from ..features.feature_ids import FeatureIds
from ..features.matrix import Features, role_rows
from ..features.templates import NO_WORD, OWN_ROLE
from ..spellings.respeller import Rule
from .decoding import Decoder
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

# The cache of word scores is emptied once it holds more words than this, to limit its memory.
_MAX_CACHED_WORDS = 200_000
# All models share one lock, because a model that held its own could not be pickled.
_CACHE_LOCK = Lock()
# Tokens. A long text is decoded in pieces of about this many, and their rows are summed in pieces
# that fit the processor's cache.
_DECODED_AT_ONCE, _SUMMED_AT_ONCE = 30_000, 1000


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
    _decoder: Decoder | None = field(default=None, init=False, repr=False)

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
        return vars(self) | {"_cache": None, "_reader": None, "_decoder": None}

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
        return self.state_labels[self._decode(Decoder.best_path, text)]

    def marginals(self, text: Corpus) -> np.ndarray:
        """Return the posterior probability of each tag, as float32 [tokens, labels]."""
        marginals = self._decode(lambda x, scores, at: x.marginals(potentials(scores), at), text)
        if np.array_equal(self.state_labels, np.arange(len(self.labels))):
            return marginals
        # A tag's probability is the sum over its states.
        return marginals @ np.eye(len(self.labels), dtype=np.float32)[self.state_labels]

    def token_scores(self, text: Corpus) -> np.ndarray:
        """Return the scores [tokens, S], without transitions, of a text whose clitics are split."""
        return _token_scores(*self._look_up(self.read(text)))

    def without_context(self, words: list[str]) -> np.ndarray:
        """Return each word's distribution over the states [words, S], by its own scores alone."""
        nodes = potentials(
            self._score_words([NO_WORD, *words], FeatureIds(self.rows, self.weights))[1:, OWN_ROLE]
        )
        return nodes / nodes.sum(axis=1, keepdims=True)

    def _decode(self, decode: Callable[..., np.ndarray], text: Corpus) -> np.ndarray:
        """Decode a text with its clitics split off, and return the row of each word's host."""
        text, hosts = self.read(text), None
        if self.clitics.splits_any(text.words):
            pieces, hosts = self.clitics.split_text(text, may_repeat=True)
            text = ReadText(**vars(pieces), habits=text.habits)
        decoder = self._decoder = self._decoder or Decoder(self.transitions)
        row_scores, token_rows = self._look_up(text)

        def decode_piece(offsets: np.ndarray) -> np.ndarray:
            scores = _token_scores(row_scores, token_rows[:, offsets[0] : offsets[-1]])
            return decode(decoder, scores, offsets - offsets[0])

        if len(text.ids) < 2 * _DECODED_AT_ONCE:
            found = decode(decoder, _token_scores(row_scores, token_rows), text.offsets)
        else:
            cuts = text.offsets.searchsorted(range(0, len(text.ids), _DECODED_AT_ONCE)).tolist()
            parts = [text.offsets[a : b + 1] for a, b in pairwise([*cuts, len(text)])]
            found = np.concatenate(in_parallel(decode_piece, parts))
        return found if hosts is None else found[hosts]

    def _look_up(self, text: ReadText) -> tuple[np.ndarray, np.ndarray]:
        """Add the text's new words to the cache, and find its tokens there.

        Returns:
            The scores of each word in each role [words * ROLES, S], and each token's rows in that
            table [ROLES, tokens].
        """
        with _CACHE_LOCK:
            if self._cache is None or len(self._cache.word_ids) > _MAX_CACHED_WORDS:
                self._cache = WordCache(FeatureIds(self.rows, self.weights))
                self._cache.add([NO_WORD], self._score_words([NO_WORD], self._cache.feature_ids))
            cache = self._cache
            try:
                ids = cache.ids_of(text.words).take(text.ids)
            except KeyError:
                self._add_words(cache, text.words)
                ids = cache.ids_of(text.words).take(text.ids)
            if text.habits is not None and self._reader:
                tokens, pairs, pair_ids = text.words_with_habits()
                if new_pairs := cache.new_among(pairs):
                    readings = [self._reader.readings[pair] for pair in new_pairs]
                    self._add_words(cache, chain.from_iterable(readings))
                    cache.add_mixtures(new_pairs, readings)
                ids[tokens] = cache.ids_of(pairs)[pair_ids]
            # Once the lock is released, another thread may replace these arrays with larger ones.
            scores, is_opener = cache.scores, cache.is_opener
        token_rows = role_rows(ids, text.offsets, no_word_id=0, is_opener=is_opener)
        return scores.reshape(-1, scores.shape[2]), token_rows

    def _add_words(self, cache: WordCache, words: Iterable[str]) -> None:
        if new_words := cache.new_among(words):
            cache.add(new_words, self._score_words(new_words, cache.feature_ids))

    def _score_words(self, words: list[str], feature_ids: FeatureIds) -> np.ndarray:
        """Return the scores of these words in each role [words, ROLES, S]."""
        scores = feature_ids.scores(self.features.columns(words))
        if self.piece_scores:
            scores[:, OWN_ROLE] += self.piece_scores(words)
        if self.state_columns.tolist() != list(range(scores.shape[2])):
            scores = scores.take(self.state_columns, axis=2)
        for number in compress(count(), map(not_, map(str.isalpha, words))):
            kind = symbol_kind(words[number], self.symbol_labels)
            if label := self.symbol_labels.get(kind or ""):
                is_other = self.state_labels != self.labels.index(label)
                scores[number, OWN_ROLE] = MIN_SCORE * is_other
        if self.pruning:
            bits = first_listed(self.pruning, words)
            allowed = allowed_labels(bits, self.labels)[:, self.state_labels]
            scores[:, OWN_ROLE] += np.where(allowed, 0, FORBIDDEN_SCORE)
        return scores


def _token_scores(row_scores: np.ndarray, token_rows: np.ndarray) -> np.ndarray:
    """Return `scores[t] = sum_role row_scores[token_rows[role, t]]`, as [tokens, S]."""
    scores = np.empty((token_rows.shape[1], row_scores.shape[1]), np.float32)
    for start in range(0, len(scores), _SUMMED_AT_ONCE):
        piece = slice(start, start + _SUMMED_AT_ONCE)
        np.add.reduce(row_scores.take(token_rows[:, piece], axis=0), out=scores[piece])
    return scores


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

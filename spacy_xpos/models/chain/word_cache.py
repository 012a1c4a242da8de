"""The scores of the words that a tagger has met. `model` defines S."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import TypeVar

import numpy as np

from ...text.corpus import offsets_from
from ..features.feature_ids import FeatureIds
from ..features.matrix import opens_sentence
from ..features.templates import OPENING_ROLE, OWN_ROLE
from .edited_forms import IGNORES_CASE

# A word, or a word with the habits of its sentence: see `habits`.
Key = str | tuple[str, int]
AnyKey = TypeVar("AnyKey", bound=Key)


class WordCache:
    """The scores of the words that a model has met so far, in arrays that grow by doubling.

    Attributes:
        feature_ids: The model's feature numbers, for scoring new words.
        word_ids: Each word's position in the two arrays.
        scores: float32 [capacity, ROLES, S].
        is_opener: bool [capacity], the result of `opens_sentence` for each word.
    """

    def __init__(self, feature_ids: FeatureIds) -> None:
        self.feature_ids = feature_ids
        self.word_ids: dict[Key, int] = {}
        self.scores = np.empty((0, 1, 1), np.float32)
        self.is_opener = np.empty(0, bool)

    def ids_of(self, keys: Sequence[Key]) -> np.ndarray:
        """Return the position of each. One that is not here raises KeyError."""
        return np.fromiter(map(self.word_ids.__getitem__, keys), np.intp, len(keys))

    def new_among(self, keys: Iterable[AnyKey]) -> list[AnyKey]:
        return list(dict.fromkeys(filterfalse(self.word_ids.__contains__, keys)))

    def add(self, words: list[str], scores: np.ndarray, keys: Sequence[Key] = ()) -> None:
        """Append new words with their scores [words, ROLES, S], under any other `keys`."""
        start = len(self.word_ids)
        end = start + len(words)
        if end > len(self.is_opener):
            old_scores, old_is_opener = self.scores[:start], self.is_opener[:start]
            self.scores = np.empty((2 * end, *scores.shape[1:]), np.float32)
            self.is_opener = np.empty(2 * end, bool)
            self.scores[:start] = old_scores
            self.is_opener[:start] = old_is_opener
        self.scores[start:end] = scores
        self.is_opener[start:end] = list(map(opens_sentence, words))
        self.word_ids.update(zip(keys or words, range(start, end), strict=True))

    def add_mixtures(self, pairs: list[tuple[str, int]], readings: list[dict[str, float]]) -> None:
        """Append words that were typed with some habits, given their readings, which are cached.

        With p the probability of a reading, a word's own scores are `log(sum p * softmax(scores))`.
        So each reading keeps its own tags, and the context chooses. As a neighbour, the word has
        the mean of its readings' scores.
        """
        forms = [form for each in readings for form in each]
        shares = np.array([share for each in readings for share in each.values()], np.float32)
        sizes = np.array(list(map(len, readings)))
        scores = self.scores[self.ids_of(forms)]
        # The opening role discounts a sentence's first capital, but these are the words' own.
        ignores_case = np.repeat([bool(habits & IGNORES_CASE) for _, habits in pairs], sizes)
        scores[ignores_case & ~np.array(list(map(str.islower, forms))), OPENING_ROLE] = 0

        starts = offsets_from(sizes)[:-1]
        mixed = np.add.reduceat(shares[:, None, None] * scores, starts)
        own = scores[:, OWN_ROLE]
        own = own - np.logaddexp.reduce(own, axis=1, keepdims=True) + np.log(shares)[:, None]
        mixed[:, OWN_ROLE] = np.logaddexp.reduceat(own, starts)
        self.add([word for word, _ in pairs], mixed, pairs)

"""The blocks that describe a word by the tags of words that look like it.

They matter most for a word with few links, and are nearly all that is known about an unseen one.
Each folded word counts once, however frequent it is, and is left out of its own averages.
"""

from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ....text.corpus import Corpus, sum_rows
from ....text.spelling import shape
from ...normalize import normalize_rows
from .vocabulary import EPSILON, Blocks, Vocabulary, root_scaled

_LONGEST_AFFIX = 5
_AFFIX_SMOOTHING = 3  # the weight, in words, of the mean for the affix that is one letter shorter
# When a word is seen as a neighbour, the tags that its suffix suggests are added to its guess with
# this weight. It is small, so it matters mainly for a word with no votes and no entry.
_SUFFIX_WEIGHT = 0.2


class _Average(NamedTuple):
    """The guesses for the other words that share something with each folded word."""

    tags: np.ndarray  # [folded words, 17]: their smoothed mean
    total: np.ndarray  # [folded words, 1]: their sum over all tags


class Kinship:
    """Which words look alike. That does not depend on the guess, so both rounds share it.

    Attributes:
        suffixes: For each length from 1, [folded words]: the number of each word's suffix.
        prefixes: The same for prefixes.
        stems: [folded words], the longest word of the text that each starts with, if that has half
            its size, or else -1.
        shapes: [rows], the number of each spelling's shape.
    """

    def __init__(self, vocabulary: Vocabulary) -> None:
        text, lengths = vocabulary.folded_text, range(1, _LONGEST_AFFIX + 1)
        self.suffixes = [text.group_words(itemgetter(slice(-n, None)))[1] for n in lengths]
        self.prefixes = [text.group_words(itemgetter(slice(n)))[1] for n in lengths]
        self.shapes = Corpus.from_sentences([[shape(word)[:3] for word in vocabulary.words]]).ids
        in_text = np.flatnonzero(vocabulary.folded_uses).tolist()
        ids = {text.words[number]: number for number in in_text}

        def stem_id(word: str) -> int:
            for length in range(len(word) - 1, max(len(word) // 2 - 1, 0), -1):
                if word[:length] in ids:
                    return ids[word[:length]]
            return -1

        self.stems = np.fromiter(map(stem_id, text.words), int, len(text.words))


class Relatives:
    """The averages of `Vocabulary.folded_guess` over words with the same affixes.

    Attributes:
        by_suffix: A list whose index is the suffix's length. The empty one is shared by all words.
        by_prefix: The same for prefixes.
        guess_for_every_word: [folded words, 17], the guess, filled in from the word's suffix.
    """

    def __init__(self, vocabulary: Vocabulary, kinship: Kinship) -> None:
        self._vocabulary, self._kinship = vocabulary, kinship
        self._guess = vocabulary.folded_guess
        self._all_words = normalize_rows(self._guess.sum(axis=0))
        self.by_suffix = self._by_affix(kinship.suffixes)
        self.by_prefix = self._by_affix(kinship.prefixes)
        self.guess_for_every_word = normalize_rows(
            self._guess + _SUFFIX_WEIGHT * self.by_suffix[4].tags
        )

    def _by_affix(self, affixes: list[np.ndarray]) -> list[_Average]:
        averages = [_Average(self._all_words, self._guess.sum())]
        for groups in affixes:
            averages.append(self._average(groups, averages[-1].tags, _AFFIX_SMOOTHING))
        return averages

    def _average(self, groups: np.ndarray, prior: np.ndarray | float, smoothing: float) -> _Average:
        others = _sum_of_others(groups, self._guess)
        count = others.sum(axis=1, keepdims=True)
        return _Average((others + smoothing * prior) / (count + smoothing), count)

    def information(self, average: _Average) -> float:
        """Return how much an average tells of a word's tags, as the mean gain in log likelihood."""
        gains = np.log((average.tags + 0.01) / (self._all_words + 0.01))
        return float((self._guess * gains).sum() / (self._guess.sum() + EPSILON))

    def blocks(self) -> Blocks:
        """Describe each word by the tags of similar words."""
        vocabulary, by_suffix, by_prefix = self._vocabulary, self.by_suffix, self.by_prefix
        kinship = self._kinship
        inside_guess = vocabulary.guess * (vocabulary.tally("inside") > 0)
        by_folded_word = {
            # The tags of other words with the same last letter, and with the same last 2, 3 or 5.
            **{f"relatives.suffix_{n}": root_scaled(by_suffix[n].tags) for n in (1, 2, 3, 5)},
            # The same for their first letters.
            **{f"relatives.prefix_{n}": root_scaled(by_prefix[n].tags) for n in (1, 3)},
            # The same for five letters, which often means the same stem. It is 0 if there are none.
            "relatives.prefix_5": root_scaled(self._average(kinship.prefixes[4], 0, 1).tags),
            # The tags of the longest word of the text that this one adds an ending to.
            "relatives.stem": root_scaled(
                self._guess[kinship.stems] * (kinship.stems >= 0)[:, None]
            ),
            # The log of the number of words behind some of those averages.
            **{f"relatives.suffix_{n}_count": np.log1p(by_suffix[n].total) / 3 for n in (2, 3, 5)},
            **{f"relatives.prefix_{n}_count": np.log1p(by_prefix[n].total) / 3 for n in (2, 3, 5)},
        }
        return {name: rows[vocabulary.folded_ids] for name, rows in by_folded_word.items()} | {
            # The tags of other words of the same shape inside a sentence, such as capitalized ones.
            "relatives.shape": root_scaled(
                normalize_rows(_sum_of_others(kinship.shapes, inside_guess), smoothing=2)
            ),
        }


def _sum_of_others(groups: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return, for each of the rows [words, n], the sum of the others in its group."""
    return np.maximum(sum_rows(groups, rows, groups.max(initial=0) + 1)[groups] - rows, 0)

"""Judging how each sentence was typed. The method is our own.

A headline has a capital on every word, a message has none, and many people leave out diacritics.
A tagger that takes those at face value finds names everywhere, or knows few of the words. So each
word gives log odds for each way of typing, against edited text (see `word_signs`):

    odds(way) = sum over the sentence's words of log(p(word as typed | way) / p(word as typed))

The sentence has a *habit* if those odds are high enough. Its words are then tagged as mixtures of
their readings: see `edited_forms`.

A stored tagger holds the counts but not these rules, so they are part of its format.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from ...runtime.caching import Cache
from ...text.corpus import Corpus, offsets_from
from ..spellings.respeller import Respeller, Rule
from .edited_forms import ADDS_DIACRITICS, IGNORES_CASE, LACKS_DIACRITICS, EditedForms
from .word_signs import (
    FLAGS,
    HAS_ADDED_DIACRITIC,
    HAS_CAPITAL,
    HAS_DIACRITIC,
    IS_LONG_AND_SMALL,
    IS_RESPELLED,
    IS_SMALL,
    LOWER,
    NEVER,
    ODDS_UNIT,
    TITLE,
    WordSigns,
)

# The odds here and in `word_signs` were tuned on 16 languages. Small changes matter little.
_LEAST_CASE_ODDS = np.array([4, 3, 2])  # for upper, title and lower case
# For diacritics that were left out, by a sentence's flags. Few people type only some of them.
_LEAST_BARE_ODDS = ODDS_UNIT * np.where(np.arange(FLAGS + 1) & HAS_DIACRITIC, 6, 4)
# Diacritics were added if at least two words, and this share of the tokens, seem to have one.
_LEAST_ADDED_SHARE = 0.12

# Only a sentence with no capital, or with no long word that lacks one, may ignore case. This says
# so for each union of its words' flags.
_MAY_IGNORE_CASE = np.array(
    [
        not flags & IS_LONG_AND_SMALL if flags & HAS_CAPITAL else bool(flags & IS_SMALL)
        for flags in range(FLAGS + 1)
    ]
)


@dataclass(frozen=True)
class ReadText(Corpus):
    """A text whose words are `respelled`, with the habits of its sentences. Words may repeat."""

    habits: np.ndarray | None = None  # int [sentences], or None if no sentence has any
    respelled: np.ndarray | None = None  # the ids of such words, or None if all is read as typed

    def words_with_habits(self) -> tuple[np.ndarray, list[tuple[str, int]], np.ndarray]:
        """Find the tokens in the sentences that have habits.

        Returns:
            Their positions [n], the distinct pairs of a word and its sentence's habits, and the
            position in that list of each token's pair [n].
        """
        if self.habits is None:
            return self.ids[:0], [], self.ids[:0]
        habits = np.repeat(self.habits, self.lengths)
        tokens = np.flatnonzero(habits)
        size = len(self.words)
        codes, pair_ids = np.unique(habits[tokens] * size + self.ids[tokens], return_inverse=True)
        return tokens, [(self.words[x % size], x // size) for x in codes.tolist()], pair_ids


class HabitReader:
    """Reads texts for one tagger, and remembers what it has worked out about each word."""

    def __init__(self, forms: EditedForms, spellings: Sequence[Rule]) -> None:
        uses = (item for counts in forms.counts.values() for item in counts.items())
        self.respeller = Respeller.of(spellings, uses) if spellings else None
        self._judge = WordSigns(forms)
        self._lower_start_odds = -log(forms.lower_start_share)
        self._respelled = Cache(forms.respelled)
        self._case_odds = Cache(self._judge.case_odds)
        # These two go by a word and its sentence's habits.
        self.readings = Cache[tuple[str, int], dict[str, float]](lambda x: forms.readings(*x))
        self._likeliest = Cache[tuple[str, int], str](
            lambda pair: forms.likeliest(pair[0], self.readings[pair])
        )

    def read(self, text: Corpus) -> ReadText:
        """Respell a text's words, and judge its sentences. Each is judged by itself alone."""
        if not self.respeller:
            return self._read_habits(text)
        read = self._read_habits(self.respeller.respell(text))
        return replace(read, respelled=text.ids[:0]) if read.respelled is None else read

    def _read_habits(self, text: Corpus) -> ReadText:
        word_signs = self._judge.signs(text.words)
        # `reduceat` refuses a start at the very end, which an empty sentence there would have.
        starts = text.offsets[: text.offsets.searchsorted(len(text.ids))]
        signs = word_signs[text.ids]
        flags = np.bitwise_or.reduceat(signs, starts) & FLAGS
        is_bare = np.add.reduceat(signs & ~FLAGS, starts) > _LEAST_BARE_ODDS[flags]
        may_ignore_case = _MAY_IGNORE_CASE[flags]
        if not np.count_nonzero(is_bare | may_ignore_case | (flags >= IS_RESPELLED)):
            return ReadText(text.words, text.ids, text.offsets)

        habits = np.zeros(len(text), np.int64)
        habits[: len(starts)] = LACKS_DIACRITICS * is_bare
        added = np.add.reduceat(signs & HAS_ADDED_DIACRITIC, starts) // HAS_ADDED_DIACRITIC
        least_added = 1 + _LEAST_ADDED_SHARE * text.lengths[: len(starts)]
        habits[: len(starts)] += ADDS_DIACRITICS * (added > least_added)
        sentences = np.flatnonzero(may_ignore_case & (text.lengths[: len(starts)] > 0))
        if len(sentences):
            habits[sentences] += IGNORES_CASE * self._ignores_case(text, sentences)

        words = list(text.words)
        respelled = np.flatnonzero(word_signs & IS_RESPELLED)
        for word_id in respelled.tolist():
            words[word_id] = self._respelled[words[word_id]]
        if habits.any():
            return ReadText(words, text.ids, text.offsets, habits, respelled)
        return ReadText(words, text.ids, text.offsets, None, respelled if len(respelled) else None)

    def likeliest_readings(self, text: ReadText) -> Corpus:
        """Return the text with each word's likeliest reading in its place. Words may repeat."""
        if text.habits is None:
            return text
        tokens, pairs, pair_ids = text.words_with_habits()
        ids = text.ids.copy()
        ids[tokens] = len(text.words) + pair_ids
        return Corpus([*text.words, *map(self._likeliest.__getitem__, pairs)], ids, text.offsets)

    def _ignores_case(self, text: Corpus, sentences: np.ndarray) -> np.ndarray:
        """Return which of these sentences are in upper, title or lower case. None may be empty."""
        word_ids, ids = np.unique(text.ids[text.tokens_of(sentences)], return_inverse=True)
        odds = np.array([self._case_odds[text.words[word]] for word in word_ids.tolist()])[ids]
        offsets = offsets_from(text.lengths[sentences])
        starts = offsets[:-1]
        # On the first word that has case, a capital says nothing, and a small letter says much.
        cased = np.append(np.flatnonzero(odds[:, LOWER]), len(odds))
        firsts = cased[np.searchsorted(cased, starts)]
        firsts = firsts[firsts < offsets[1:]]
        is_small = odds[firsts, LOWER] > 0
        odds[firsts, TITLE] = NEVER * is_small
        odds[firsts, LOWER] += self._lower_start_odds * is_small
        return (np.add.reduceat(odds, starts) - _LEAST_CASE_ODDS).max(axis=1) > 0

"""The words to be described, with the properties and the scalings that all the blocks share."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ....text.corpus import Corpus, sum_rows
from ....text.spelling import fold, is_punctuation
from ....text.tags import UD_TAGS
from ...normalize import normalize_rows
from ...types import Evidence, SoftTypes

Blocks = dict[str, np.ndarray]  # name -> [rows, 1 or more]

MEAN_SMOOTHING = 0.5  # added to the number of links or tokens that a mean is taken over
EPSILON = 1e-9  # keeps a weighted average defined when all its weights are zero
# In the first guess at a word's tags, its votes have a weight of up to 1, and its dictionary entry
# has this weight.
_ENTRY_WEIGHT = 0.5
_LEAST_KNOWN = 0.3  # the weight of a network's guess at a word with neither


class Vocabulary:
    """The words of the text, followed by some others. Each has one *row* of every block.

    Another word shares the links and contexts of any spelling of it that is in the text. With
    `as_unseen` it has none, and is described as if the text had lacked it.

    Attributes:
        words: The word of each row.
        folded_text: The text in folded words. Its vocabulary includes the other words.
        folded_ids: [rows], each row's position in that vocabulary.
        is_seen: bool [rows, 1], whether the row has the evidence of the text.
        uses: [rows, 1], the number of tokens of this spelling.
        votes: [rows, 17], the pooled votes.
        listed: [rows, 17], 1 for each tag that the dictionary lists.
        guess: [rows, 17], a rough guess at each word's tags, from its votes and its entry. It is no
            column itself, but describes a word to its relatives and neighbours. A row's sum says
            how much is known, and is 0 for a word with no votes and no entry, or outside the text.
        folded_uses: [folded words, 1], the sum of `uses` over a word's spellings.
        folded_guess: [folded words, 17], the mean of `guess` over a word's tokens.
    """

    def __init__(self, evidence: Evidence, other_words: Sequence[str], as_unseen: bool) -> None:
        self.evidence = evidence
        text = evidence.text
        self.words = [*text.words, *other_words]
        folded_words, self.folded_ids = replace(text, words=self.words).group_words(fold)
        self.folded_text = Corpus(folded_words, self.folded_ids[text.ids], text.offsets)

        self.uses = self.tally("uses")
        self.folded_uses = self._sum_spellings(self.uses)
        self.is_seen = self.folded_uses[self.folded_ids] > 0
        self.is_seen[len(text.words) :] &= not as_unseen

        self.votes = self.pooled_tally("main_votes")
        self.listed = bits_to_columns(evidence.lexicon.bits_of(self.words))
        self._set_guess(self._first_guess())

        self.is_punctuation = self.flag(is_punctuation)
        self.is_capitalized = self.flag(lambda word: word[0].isupper())
        self.log_length = np.log(list(map(len, self.words)), dtype=np.float32)[:, None]
        self.mean_log_length = self.mean_over_tokens(self.log_length)

    def with_guess(self, tags: np.ndarray) -> "Vocabulary":
        """Return the vocabulary with a better guess [words of the text, 17]."""
        known = self.guess.sum(axis=1, keepdims=True).clip(max=1)
        better = copy(self)
        better._set_guess(self._padded(tags) * (_LEAST_KNOWN + (1 - _LEAST_KNOWN) * known))
        return better

    def _set_guess(self, guess: np.ndarray) -> None:
        self.guess = guess
        self.folded_guess = self._sum_spellings(guess * self.uses) / (self.folded_uses + EPSILON)

    def flag(self, test: Callable[[str], bool]) -> np.ndarray:
        """Return bool [rows, 1]: which words pass the test."""
        return np.fromiter(map(test, self.words), bool, len(self.words))[:, None]

    def mean_over_tokens(self, values: np.ndarray) -> float:
        """Return the mean of values [rows, 1] over the tokens of the text, without punctuation."""
        weights = self.uses * ~self.is_punctuation
        return float((values * weights).sum() / (weights.sum() + EPSILON))

    def tally(self, name: str) -> np.ndarray:
        """Return a tally [rows, n] for each spelling. The other words have zeros."""
        return self._padded(self.evidence.tallies[name])

    def pooled(self, rows: np.ndarray) -> np.ndarray:
        """Replace each word's row of [rows, n] with the sum of the rows of all its spellings."""
        return self.if_seen(self._sum_spellings(rows))

    def pooled_tally(self, name: str) -> np.ndarray:
        return self.pooled(self.tally(name))

    def if_seen(self, by_folded_word: np.ndarray) -> np.ndarray:
        """Convert [folded words, n] to [rows, n], with zeros for the unseen words."""
        return by_folded_word[self.folded_ids] * self.is_seen

    def _sum_spellings(self, rows: np.ndarray) -> np.ndarray:
        return sum_rows(self.folded_ids, rows, len(self.folded_text.words))

    def _padded(self, by_word_of_text: np.ndarray) -> np.ndarray:
        return np.pad(by_word_of_text, [(0, len(self.words) - len(by_word_of_text)), (0, 0)])

    def _first_guess(self) -> np.ndarray:
        allowed = self._padded(SoftTypes().allowed(replace(self.evidence, labels=UD_TAGS)))
        confidence = normalize_rows(self.votes, smoothing=0.5).sum(axis=1, keepdims=True)
        from_entry = _ENTRY_WEIGHT * normalize_rows(self.listed) * (self.uses > 0)
        return normalize_rows(self.votes * allowed) * confidence + from_entry


def root_scaled(probabilities: np.ndarray) -> np.ndarray:
    return 2.5 * np.sqrt(np.maximum(probabilities, 0))


def doubled(values: np.ndarray) -> np.ndarray:
    return 2 * np.asarray(values, np.float32)


def doubled_mean(total: np.ndarray, count: np.ndarray) -> np.ndarray:
    return 2 * total / (count + MEAN_SMOOTHING)


def bits_to_columns(bits: np.ndarray) -> np.ndarray:
    """Convert sets of tags [words], as from `tag_bits`, to [words, 17] of zeros and ones."""
    return ((bits[:, None] >> np.arange(len(UD_TAGS))) & 1).astype(np.float32)

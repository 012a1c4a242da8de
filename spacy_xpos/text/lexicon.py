"""What the dictionaries say, keyed the way the text is spelled."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from .corpus import Corpus
from .spelling import accents, fold, strip_accents

# A mark this many times commoner in the dictionary than in the text is the dictionary's own.
_OWN_MARK_RATIO = 10
_LONGEST_ENDING = 4
_SHORTEST_STEM = 3


@dataclass(frozen=True)
class Lexicon:
    entries: dict[str, int] = field(default_factory=dict)  # folded word -> `tags.tag_bits`
    ignored_marks: str = ""  # stress and tone marks that the text does not write

    @classmethod
    def for_text(cls, entries: Iterable[tuple[str, int]], text: Corpus) -> "Lexicon":
        # A large dictionary would only flush the caches of `fold` and `strip_accents`.
        folded = [(fold.__wrapped__(word), bits) for word, bits in entries]
        in_dictionary = _mark_rates(key for key, _ in folded)
        in_text = _mark_rates(map(fold, text.words))
        ignored = "".join(
            mark
            for mark, rate in sorted(in_dictionary.items())
            if rate > _OWN_MARK_RATIO * in_text.get(mark, 0)
        )
        if ignored:
            folded = [(strip_accents.__wrapped__(key, ignored), bits) for key, bits in folded]
        return cls(_merged(folded), ignored)

    def widened(self, entries: Iterable[tuple[str, int]]) -> "Lexicon":
        """A copy in which these words may have these tags too."""
        added = ((self.key(word), bits) for word, bits in entries)
        return Lexicon(_merged([*self.entries.items(), *added]), self.ignored_marks)

    def key(self, word: str) -> str:
        return strip_accents(fold(word), self.ignored_marks) if self.ignored_marks else fold(word)

    def bits(self, word: str) -> int:
        """The tags listed for a word, or 0 if it has no entry."""
        return self.entries.get(self.key(word), 0)

    def stem(self, key: str) -> tuple[int, str]:
        """The tags of the longest listed word that this one adds an ending to, and that ending."""
        for cut in range(len(key) - 1, max(len(key) - _LONGEST_ENDING, _SHORTEST_STEM) - 1, -1):
            if bits := self.entries.get(key[:cut]):
                return bits, key[cut:]
        return 0, ""

    def bits_of(self, words: Sequence[str]) -> np.ndarray:
        if not self.entries:
            return np.zeros(len(words), np.int32)
        return np.array([self.bits(word) for word in words], np.int32)


def first_listed(lexicons: Sequence[Lexicon], words: Sequence[str]) -> np.ndarray:
    """Each word's tags in the first lexicon that has it, or 0."""
    bits = np.zeros(len(words), np.int32)
    for lexicon in lexicons:
        bits = np.where(bits > 0, bits, lexicon.bits_of(words))
    return bits


def _merged(entries: Iterable[tuple[str, int]]) -> dict[str, int]:
    merged: dict[str, int] = {}
    for key, bits in entries:
        if bits:
            merged[key] = merged.get(key, 0) | bits
    return {key: merged[key] for key in sorted(merged)}


def _mark_rates(keys: Iterable[str]) -> dict[str, float]:
    text = "".join(keys)
    return {mark: count / len(text) for mark, count in Counter(accents(text)).items()}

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
        entries = list(entries)
        in_dictionary = _mark_rates(word for word, _ in entries)
        in_text = _mark_rates(text.words)
        ignored = "".join(
            mark
            for mark, rate in sorted(in_dictionary.items())
            if rate > _OWN_MARK_RATIO * in_text.get(mark, 0)
        )
        return cls({}, ignored).widened(entries)

    def widened(self, entries: Iterable[tuple[str, int]]) -> "Lexicon":
        """A copy in which these words may have these tags too."""
        merged = dict(self.entries)
        for word, bits in entries:
            if bits:
                key = self.key(word)
                merged[key] = merged.get(key, 0) | bits
        return Lexicon({key: merged[key] for key in sorted(merged)}, self.ignored_marks)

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


def _mark_rates(words: Iterable[str]) -> dict[str, float]:
    text = fold.__wrapped__("".join(words))  # too long to remember
    return {mark: count / len(text) for mark, count in Counter(accents(text)).items()}

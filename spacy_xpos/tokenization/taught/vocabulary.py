"""What the unlabelled text knows: how often a string is a word, and which words go together."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from copy import copy
from itertools import pairwise
from math import exp, log1p

from ..splitter import Splitter
from .letters import decompose

# These bound the time of learning, and the size of what is stored.
_MOST_CHARACTERS = 2_000_000
_MOST_WORDS = 25_000
_MOST_PAIRS = 30_000

_LAST_CHARACTER = "\U0010ffff"


def count_words(lines: Sequence[str], base: Splitter) -> tuple[dict[str, int], dict[str, int]]:
    """Return the counts of the commonest words, and of the commonest pairs of neighbours.

    Words are as `decompose` gives them. A pair has a space between its two words.
    """
    words, pairs = Counter[str](), Counter[str]()
    for line in lines[:: sum(map(len, lines)) // _MOST_CHARACTERS + 1]:
        tokens = list(map(decompose, " ".join(base(line).texts).split()))
        words.update(tokens)
        pairs.update(map(" ".join, pairwise(tokens)))
    recurring = {pair: count for pair, count in pairs.most_common(_MOST_PAIRS) if count > 1}
    return dict(words.most_common(_MOST_WORDS)), recurring


class Vocabulary:
    """Looks up decomposed strings in the result of `count_words`. A count is given as log(1 + n).

    Attributes:
        words: The count of each word.
        pairs: The count of each pair.
        stickiness: For a word, its mean `bond` with the word before it and with the word after it,
            times 4. A syllable that is rarely a word by itself has a high one.
    """

    def __init__(self, words: dict[str, int], pairs: dict[str, int]) -> None:
        self.words = {word: log1p(count) for word, count in words.items()}
        self.pairs = {pair: log1p(count) for pair, count in pairs.items()}
        self.stickiness: dict[str, list[float]] = {}
        for pair, count in pairs.items():
            left, right = pair.split(" ")
            for side, word in enumerate((right, left)):
                share = count / (words.get(word, count) + 1)
                self.stickiness.setdefault(word, [0, 0])[side] += 4 * share * self.bond(left, right)
        self._forwards = sorted(words)
        self._backwards = sorted(word[::-1] for word in words)

    def without_pairs(self) -> "Vocabulary":
        """Return a vocabulary with the same words, which knows nothing of their neighbours."""
        plain = copy(self)
        plain.pairs, plain.stickiness = {}, {}
        return plain

    def bond(self, left: str, right: str) -> float:
        """Return sqrt(n(left right) / sqrt(n(left) n(right))), which is 1 if they never part."""
        if of_pair := self.pairs.get(f"{left} {right}"):
            of_words = self.words.get(left, of_pair) + self.words.get(right, of_pair)
            return exp(of_pair / 2 - of_words / 4)
        return 0.0

    def starting_with(self, start: str) -> float:
        """Return how many different words start so. A stem that is never alone still has many."""
        return _count_with_prefix(self._forwards, start)

    def ending_with(self, end: str) -> float:
        """Return how many different words end so."""
        return _count_with_prefix(self._backwards, end[::-1])


def _count_with_prefix(ordered: list[str], prefix: str) -> float:
    first = bisect_left(ordered, prefix)
    if first == len(ordered) or not ordered[first].startswith(prefix):
        return 0.0
    return log1p(bisect_left(ordered, prefix + _LAST_CHARACTER, first) - first)

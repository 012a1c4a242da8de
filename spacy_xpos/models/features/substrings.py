"""The prefixes and suffixes of many words, known by their hashes so that none has to be cut out.

The hash is the polynomial of Karp and Rabin, modulo 2**64 as numpy's uint64 computes. For a string
of the code points c[0] to c[n - 1],

    hash(c) = sum_i (c[i] + 1) * B**(i + 1)

Two things follow. The hash of any stretch of a text is a difference of two running sums, divided
by a power of B. And `hash(a + b) = hash(a) + B**len(a) * hash(b)`.

Like spaCy, we take strings with the same 64-bit hash to be the same. Hashes are never stored.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

FEWEST_TO_HASH = (
    30  # for fewer words, as in one sentence, starting numpy's operations takes too long
)
_MODULUS = 2**64
_BASE = 0x9E3779B97F4A7C15  # B: 2**64 over the golden ratio. It is odd, and so has an inverse.
_INVERSE_BASE = pow(_BASE, -1, _MODULUS)


class Substrings(Sequence[str | None]):
    """The same part of each word, or None where the word is shorter than `min_length`.

    `part` is `[:]`, `[:n]` or `[-n:]`.
    """

    def __init__(self, source: "HashedWords", part: slice, min_length: int) -> None:
        self._source = source
        self._words = source.words
        self._part = part
        self._min_length = min_length

    @cached_property
    def hashes(self) -> np.ndarray:
        """uint64 [words]. None has the hash of the empty string."""
        lengths = self._source.lengths * (self._source.lengths >= self._min_length)
        start = np.maximum(lengths + self._part.start, 0) if self._part.start else 0
        end = np.minimum(lengths, self._part.stop) if self._part.stop else lengths
        return self._source.hashes(start, end)

    def hashes_after(self, head: str) -> np.ndarray:
        """Return the hashes of these substrings, with `head` put before each."""
        head_hash, power = _hash_and_power(head)
        return head_hash + power * self.hashes

    def __len__(self) -> int:
        return len(self._words)

    def __iter__(self) -> Iterator[str | None]:
        return iter(self[:])

    def __getitem__(self, index: Any) -> Any:
        is_slice = isinstance(index, slice)
        words = self._words[index] if is_slice else [self._words[index]]
        parts = _cut(words, self._part, self._min_length)
        return parts if is_slice else parts[0]


class HashedWords:
    """A list of words, from which `Substrings` are taken with no Python code for each word."""

    def __init__(self, words: list[str]) -> None:
        self.words = words
        self.lengths = np.fromiter(map(len, words), np.intp, len(words))
        self._starts = np.cumsum(self.lengths) - self.lengths  # with the words laid end to end
        text = np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<u4")
        # `_sums[i]` is the hash of `text[:i]`. It is the one large array, so it is made in place.
        self._sums = _powers(_BASE, len(text))
        self._sums[0] = 0
        self._sums[1:] *= text + 1
        np.cumsum(self._sums, out=self._sums)
        # B**-i for each position i within a word, and B**-start for each word.
        self._inverse_powers = _powers(_INVERSE_BASE, self.lengths.max(initial=0))
        self._scales = np.ones(len(words), np.uint64)
        np.cumprod(self._inverse_powers[self.lengths[:-1]], out=self._scales[1:])

    def hashes(self, start: np.ndarray | int, end: np.ndarray) -> np.ndarray:
        """Return the hash of `word[start:end]` for each word."""
        differences = self._sums[self._starts + end] - self._sums[self._starts + start]
        return differences * self._scales * self._inverse_powers[start]


class Affixes:
    """The parts of some words. Those of a few words are plain lists, as that is faster."""

    def __init__(self, words: list[str]) -> None:
        self.words = words
        self._hashed = HashedWords(words) if len(words) >= FEWEST_TO_HASH else None

    def whole(self) -> Sequence[str | None]:
        return Substrings(self._hashed, slice(None), 0) if self._hashed else self.words

    def prefixes(self, length: int) -> Sequence[str | None]:
        """Return the first characters of each word that has so many."""
        return self._parts(slice(length), length)

    def suffixes(self, length: int, *, or_whole: bool = False) -> Sequence[str | None]:
        """Return the last characters of each word. `or_whole` lets a shorter word be its own."""
        return self._parts(slice(-length, None), 0 if or_whole else length)

    def _parts(self, part: slice, min_length: int) -> Sequence[str | None]:
        if self._hashed:
            return Substrings(self._hashed, part, min_length)
        return _cut(self.words, part, min_length)


def _cut(words: list[str], part: slice, min_length: int) -> list[str | None]:
    return [word[part] if len(word) >= min_length else None for word in words]


def _powers(base: int, highest: int) -> np.ndarray:
    """Return `base` to each power from 0 to `highest`, as uint64."""
    factors = np.full(highest + 1, base, np.uint64)
    factors[0] = 1
    return np.cumprod(factors, out=factors)


@cache
def _hash_and_power(head: str) -> tuple[np.uint64, np.uint64]:
    """Return `hash(head)` and `B**len(head)`."""
    return HashedWords([head]).hashes(0, np.array([len(head)]))[0], _powers(_BASE, len(head))[-1]

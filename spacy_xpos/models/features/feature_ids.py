"""Finding the features of many words among those that a trained model has, and their weights."""

from bisect import bisect_left
from itertools import pairwise, repeat
from typing import Any

import numpy as np

from ...runtime.caching import Cache
from .substrings import FEWEST_TO_HASH, HashedWords, Substrings
from .templates import ROLES, Column

UNKNOWN = -1  # the number of a feature that the model does not have
_WORDS_AT_ONCE = 500  # so that their weights fit the processor's cache


class FeatureIds:
    """A model's features.

    Args:
        ids: Each feature's row in `weights`, by its name.
        weights: float32 [features, K].
    """

    def __init__(self, ids: dict[str, int], weights: np.ndarray) -> None:
        self._weights = np.pad(weights, ((0, 1), (0, 0)))  # so that UNKNOWN finds zeros
        self._by_name: dict[Any, int] = ids
        self._by_head: Cache[str, Cache[Any, int]] = Cache(
            lambda head: Cache(lambda x: ids.get(x and head + x, UNKNOWN))
        )
        names, numbers = HashedWords(list(ids)), np.fromiter(ids.values(), np.int32, len(ids))
        self._by_hash = _HashTable(names.hashes(0, names.lengths), numbers)

    def look_up(self, columns: list[Column]) -> np.ndarray:
        """Return each word's feature in each column, or `UNKNOWN`, as int32 [columns, words]."""
        word_count = len(columns[0][2])
        if word_count < FEWEST_TO_HASH:
            names = [value and head + value for _, head, values in columns for value in values]
            found = map(self._by_name.get, names, repeat(UNKNOWN))
            return np.fromiter(found, np.int32, len(names)).reshape(len(columns), word_count)

        ids = np.full((len(columns), word_count), UNKNOWN, np.int32)
        hashes = {}  # by column; one search for them all is faster than one for each
        for number, (_, head, values) in enumerate(columns):
            if isinstance(values, Substrings):
                hashes[number] = values.hashes_after(head)
            elif any(values):
                ids[number] = np.fromiter(map(self._by_head[head].__getitem__, values), np.int32)
        if hashes:
            found_ids = self._by_hash.get(np.concatenate(list(hashes.values())))
            ids[list(hashes)] = found_ids.reshape(len(hashes), -1)
        return ids

    def scores(self, columns: list[Column]) -> np.ndarray:
        """Return the sum of each word's weights in each role, as [words, ROLES, K]."""
        ids, roles = self.look_up(columns), [column[0] for column in columns]
        bounds = [bisect_left(roles, role) for role in range(ROLES + 1)]
        sums = np.empty((ROLES, ids.shape[1], self._weights.shape[1]), np.float32)
        for start in range(0, ids.shape[1], _WORDS_AT_ONCE):
            words = slice(start, start + _WORDS_AT_ONCE)
            rows = self._weights.take(ids[:, words], axis=0)
            for role, (first, end) in enumerate(pairwise(bounds)):
                np.add.reduce(rows[first:end], out=sums[role, words])
        return sums.swapaxes(0, 1)


class _HashTable:
    """A table from hashes to numbers, which answers for a whole array of hashes at once.

    The hashes are sorted, and their leading bits divide them into *buckets* that are mostly empty.
    A search starts where its bucket does, and seldom has to move on.
    """

    def __init__(self, hashes: np.ndarray, numbers: np.ndarray) -> None:
        order = np.argsort(hashes)
        # The largest possible hash comes last, and stops every search.
        self._hashes = np.append(hashes[order], ~np.uint64(0))
        self._numbers = np.append(numbers[order], np.int32(UNKNOWN))
        bucket_bits = len(hashes).bit_length() + 1
        self._shift = np.uint64(64 - bucket_bits)
        sizes = np.bincount(self._buckets(hashes), minlength=2**bucket_bits)
        self._bucket_starts = np.cumsum(sizes) - sizes

    def get(self, hashes: np.ndarray) -> np.ndarray:
        """Return the number for each of `hashes` [n], or `UNKNOWN`."""
        positions = self._bucket_starts[self._buckets(hashes)]
        searching = np.flatnonzero(self._hashes[positions] < hashes)
        while len(searching):
            positions[searching] += 1
            searching = searching[self._hashes[positions[searching]] < hashes[searching]]
        return np.where(self._hashes[positions] == hashes, self._numbers[positions], UNKNOWN)

    def _buckets(self, hashes: np.ndarray) -> np.ndarray:
        return (hashes >> self._shift).astype(np.intp)

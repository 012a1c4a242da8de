"""Scores for a word from the longest known pieces at its start and at its end.

A tagger that an encoder taught has these for the pieces of the encoder's vocabulary, which is how
it knows words that its own text lacked: see `learners.distillation`.

A word is matched with a space before it. So " play" is a piece that starts a word, "ing" is one
that ends a word, and " play" also ends the word "play" itself. Taggers store their `PieceScores`,
so the way of matching is file format.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

START, END = 0, 1
LONGEST_PIECE = 17  # characters, with the space
_SCORE_STEP = np.float32(1 / 8)  # scores are stored as multiples of this, in one byte each


@dataclass(frozen=True)
class PieceList:
    """A list of pieces, in which the longest at each end of a word can be found."""

    spellings: list[str]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.spellings, range(len(self.spellings)), strict=True))

    def of_words(self, words: Sequence[str]) -> np.ndarray:
        """Return int [words, 2]: the number of the piece at START and at END, or -1 for none."""
        numbers = self._numbers
        found: list[int] = []
        for word in words:
            spaced = " " + word
            start, end = spaced[:LONGEST_PIECE], spaced[-LONGEST_PIECE:]
            while start and start not in numbers:
                start = start[:-1]
            while end and end not in numbers:
                end = end[1:]
            found += numbers.get(start, -1), numbers.get(end, -1)
        return np.array(found, np.int64).reshape(-1, 2)


@dataclass(frozen=True)
class PieceScores:
    """What each piece adds to the scores of a word that starts or ends with it."""

    pieces: PieceList
    multiples: np.ndarray  # int8 [pieces, 2, K]: at START and at END, in units of _SCORE_STEP

    @classmethod
    def rounded(cls, pieces: PieceList, scores: np.ndarray) -> "PieceScores":
        """Round the scores [pieces, 2, K] to those that are stored."""
        return cls(pieces, np.rint(scores / _SCORE_STEP).clip(-127, 127).astype(np.int8))

    def __call__(self, words: Sequence[str]) -> np.ndarray:
        """Return float32 [words, K]: the sum of the scores of each word's two pieces."""
        found = self.pieces.of_words(words)
        multiples = self.multiples[found, [START, END]] * (found >= 0)[:, :, None]
        return multiples.sum(axis=1, dtype=np.float32) * _SCORE_STEP

    def to_data(self) -> dict[str, Any]:
        """Return the scores as data for `formats.storage.store`."""
        spellings = self.pieces.spellings
        order = sorted(range(len(spellings)), key=spellings.__getitem__)
        return {"spellings": [spellings[n] for n in order], "multiples": self.multiples[order]}

    @classmethod
    def from_data(cls, data: dict[str, Any], tags: int) -> "PieceScores":
        """Rebuild the scores for K `tags`. An array of the wrong size raises ValueError."""
        spellings = data["spellings"]
        return cls(PieceList(spellings), data["multiples"].reshape(len(spellings), 2, tags))

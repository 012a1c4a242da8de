"""Splitting a text into tokens and words, by an untaught tokenizer and the lessons for it."""

from functools import lru_cache

from ...text.segmented import Token
from ..splitter import Splitter
from .gap_features import GapFeatures
from .gaps import Units, find_units, gaps_between, gaps_inside
from .lessons import Lessons
from .multiword import MOST_CACHED, WordFinder
from .vocabulary import Vocabulary


class TaughtSplitter:
    """A tokenizer that splits as the examples do. `base` is the one that the lessons correct."""

    def __init__(self, base: Splitter, lessons: Lessons) -> None:
        self.base = base
        self.lessons = lessons
        vocabulary = Vocabulary(lessons.words, lessons.pairs)
        self._features = GapFeatures(lessons.boundaries.tokens, vocabulary, base)
        self._cut_kinds = set(lessons.boundaries.cut_kinds)
        self._join_kinds = set(lessons.boundaries.join_kinds)
        self._cuts = lru_cache(MOST_CACHED)(self._find_cuts)
        self._find_words = WordFinder(lessons.multiword, vocabulary)

    def __call__(self, text: str) -> list[Token]:
        """Return the tokens of any text, in order. They cover all but its white space."""
        units = find_units(text, self.base)
        joined = self._find_joins(text, units)
        starts: list[int] = []
        ends: list[int] = []
        for index, (start, end) in enumerate(units.spans):
            if index in joined:
                ends.pop()
            else:
                starts.append(start)
            for position in self._cuts(units.texts[index]):
                ends.append(start + position)
                starts.append(start + position)
            ends.append(end)
        texts = [text[start:end] for start, end in zip(starts, ends, strict=True)]
        return list(map(Token, starts, ends, self._find_words(texts)))

    def _find_cuts(self, unit: str) -> tuple[int, ...]:
        """Return the positions at which a unit is cut."""
        if not self._cut_kinds or (unit.isalpha() and "aa" not in self._cut_kinds):
            return ()
        cuts, features = self.lessons.boundaries.cuts, self._features
        return tuple(
            position
            for position, kind in gaps_inside(unit)
            if kind in self._cut_kinds
            and features.is_worth_scoring(unit, position, cuts)
            and cuts.score(features.cut(unit, position, kind)) > 0
        )

    def _find_joins(self, text: str, units: Units) -> set[int]:
        """Return the indices of the units that are joined to the one before."""
        joined = set(units.joined)
        score, describe = self.lessons.boundaries.joins.score, self._features.join
        for index, kind in gaps_between(text, units) if self._join_kinds else ():
            if kind in self._join_kinds:
                if score(describe(units, index, kind)) > 0:
                    joined.add(index)
                else:
                    joined.discard(index)
        return joined

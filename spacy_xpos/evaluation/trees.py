"""Scoring dependency trees against gold ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..text.trees import without_subtype

Arc = tuple[int, str]  # a word's head and its relation


@dataclass(frozen=True)
class TreeScores:
    """How right a pipeline's trees are. Punctuation counts, and a relation's subtype does not.

    Attributes:
        words: The number of words that have a gold head.
        uas: The share of those whose head is right, from 0 to 1.
        las: The share whose head and relation are both right, of those that have a gold relation
            too. It is None if none has.
    """

    words: int
    uas: float
    las: float | None

    @classmethod
    def compare(cls, arcs: Sequence[tuple[Arc, Arc]]) -> "TreeScores":
        """Take each word's gold arc and its predicted one. There must be at least one."""
        attached = [(gold[1], found[1]) for gold, found in arcs if gold[0] == found[0]]
        labelled = sum(without_subtype(gold) == without_subtype(found) for gold, found in attached)
        known = sum(bool(gold[1]) for gold, _ in arcs)
        return cls(len(arcs), len(attached) / len(arcs), labelled / known if known else None)

    @property
    def headline(self) -> str:
        labelled = "" if self.las is None else f", and {self.las:.1%} with their relations (LAS)"
        return f"{self.uas:.1%} of heads are right (UAS){labelled}, of {self.words:,} words"

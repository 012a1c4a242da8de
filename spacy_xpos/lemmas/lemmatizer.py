"""A lemmatizer that looks a word up, or else changes it as words of its tag and spelling change.

A form and its lemma share a stem, and differ by an *edit* at either end of it. "membacakan" and
"baca" have the edits ("mem", "") and ("kan", ""). For a new word, with a[n] as its n outermost
letters at one end, the probability of an edit there is

    p[n](edit) = (count(tag, a[n], edit) + s * p[n - 1](edit)) / (count(tag, a[n]) + s)

where s is `_SMOOTHING`. The two ends are taken to be independent, and a result that is a known word
is preferred.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

Edit = tuple[str, str]  # the letters that are taken off, and those that are put on

_LONGEST_AFFIX = 6
_SHORTEST_STEM = 2
_SMOOTHING = 2
# How much likelier a result is if it is the lemma of another word, or at least a word.
_LEMMA_ODDS, _WORD_ODDS = 100, 10


class _Edits:
    """The edits at the start of words. For their ends, all strings are written backwards."""

    def __init__(self) -> None:
        self._counts: dict[tuple[str, str], Counter[Edit]] = defaultdict(Counter)

    def add(self, tag: str, word: str, edit: Edit) -> None:
        for length in range(len(edit[0]), min(len(word), _LONGEST_AFFIX) + 1):
            self._counts[tag, word[:length]][edit] += 1

    def of(self, tag: str, word: str) -> dict[Edit, float]:
        probabilities = {("", ""): 1.0}
        for length in range(min(len(word), _LONGEST_AFFIX) + 1):
            counts = self._counts.get((tag, word[:length]), Counter())
            probabilities = {
                edit: (counts[edit] + _SMOOTHING * probabilities.get(edit, 0))
                / (counts.total() + _SMOOTHING)
                for edit in [*probabilities, *counts]
            }
        return probabilities


@dataclass(frozen=True)
class Lemmatizer:
    """The field names are stored.

    Attributes:
        lemmas: For each tag, the lemma of each known form. Only names keep their capitals.
        words: Further words of the language, which may be lemmas.
    """

    lemmas: dict[str, dict[str, str]]
    words: list[str]

    def __call__(self, word: str, tag: str) -> str:
        form = as_listed(word, tag)
        if lemma := self.lemmas.get(tag, {}).get(form):
            return lemma
        starts, ends = self._edits
        candidates: dict[str, float] = defaultdict(float, {form: 0.0})
        for (prefix, new_prefix), start in starts.of(tag, form).items():
            for (suffix, new_suffix), end in ends.of(tag, form[::-1]).items():
                stem = form[len(prefix) : len(form) - len(suffix)]
                if len(stem) >= _SHORTEST_STEM:
                    candidates[new_prefix + stem + new_suffix[::-1]] += start * end
        return max(candidates, key=lambda lemma: candidates[lemma] * self._odds.get(lemma, 1))

    @cached_property
    def _edits(self) -> tuple[_Edits, _Edits]:
        starts, ends = _Edits(), _Edits()
        for tag, lemmas in self.lemmas.items():
            for form, lemma in lemmas.items():
                first, other, size = SequenceMatcher(None, form, lemma).find_longest_match()
                if size >= _SHORTEST_STEM:
                    starts.add(tag, form, (form[:first], lemma[:other]))
                    edit = form[first + size :][::-1], lemma[other + size :][::-1]
                    ends.add(tag, form[::-1], edit)
        return starts, ends

    @cached_property
    def _odds(self) -> dict[str, int]:
        lemmas = (lemma for table in self.lemmas.values() for lemma in table.values())
        return dict.fromkeys(self.words, _WORD_ODDS) | dict.fromkeys(lemmas, _LEMMA_ODDS)


def as_listed(word: str, tag: str) -> str:
    """Return a word's key in `Lemmatizer.lemmas`."""
    return word if tag == "PROPN" else word.lower()

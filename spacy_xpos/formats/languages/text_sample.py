"""Some of the job's text, by which a reader tells which of several lists has the language's words.

A table has a column of words beside one of glosses, and a lexicon may spell each word in several
writing systems. Headings and codes say which is meant, but not always, and not always rightly.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import islice
from typing import TypeVar

import regex

from ...text.spelling import fold, strip_accents

Key = TypeVar("Key")

_MAX_LINES = 5_000
_MAX_WORDS = 5_000  # of a list. They are spread evenly over it, since it may be in some order.
# Scripts that put no spaces between words. Line_Break=SA is Thai and its relatives.
UNSPACED = r"\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{Yi}\p{Tibetan}\p{Line_Break=SA}"
_HAS_UNSPACED = regex.compile(f"[{UNSPACED}]")
_WORD = regex.compile(r"[\p{L}\p{M}]+(?:['-][\p{L}\p{M}]+)*")

# A list overrules the one that is expected if the text has this many times as many of its words,
_OVERRULING_RATIO = 2
# and they are more than this share of its words or of the text's. Names and loans are fewer.
_MIN_MATCHING_SHARE = 0.02


class TextSample:
    """The first lines of a text, which need not be tokenized. It is false if it has none."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        self._lines = list(islice(lines, _MAX_LINES))

    def __bool__(self) -> bool:
        return bool(self._lines)

    def best_match(self, lists: Mapping[Key, Collection[str]]) -> tuple[Key, bool]:
        """Choose among lists of words, of which the first is the one that is expected.

        Returns:
            The key of a list, and whether the text bears the choice out.
        """
        expected = next(iter(lists))
        if len(lists) == 1:
            return expected, True
        matches = {key: self._count_matches(words) for key, words in lists.items()}
        best = max(matches, key=matches.__getitem__)
        enough = _MIN_MATCHING_SHARE * min(len(lists[best]), len(self._words))
        if matches[best] > max(_OVERRULING_RATIO * matches[expected], enough):
            return best, True
        others = [count for key, count in matches.items() if key != expected]
        return expected, matches[expected] > max(others)

    def _count_matches(self, words: Collection[str]) -> int:
        """Estimate how many distinct words of a list the text has."""
        step = len(words) // _MAX_WORDS + 1
        # A headword may come with a number or a note. A gloss of several words is no match.
        firsts = (regex.split(r"[(\[,;]", word)[0] for word in islice(words, 0, None, step))
        found = [_WORD.findall(_key(first)) for first in firsts]
        keys = {parts[0] for parts in found if len(parts) == 1}
        unspaced = (key for key in keys - self._words if _HAS_UNSPACED.match(key))
        return step * (len(keys & self._words) + sum(key in self._text for key in unspaced))

    @cached_property
    def _text(self) -> str:
        return "\n".join(" ".join(map(_key, line.split())) for line in self._lines)

    @cached_property
    def _words(self) -> set[str]:
        return set(_WORD.findall(self._text))


def _key(text: str) -> str:
    """Return text without the case and the accents that a dictionary and a text may differ in."""
    return " ".join(strip_accents(fold(word)) for word in text.split())

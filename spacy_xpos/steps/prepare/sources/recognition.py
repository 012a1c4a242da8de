"""Telling which built-in source a text is in, by how many of its distinct words each model knows.

In our trials, a source knew 69% or more of the words of its own language, up to 39% of those of
another built-in source, and up to 15% of those of any other language but Galician.
"""

from collections.abc import Iterable, Sequence

import regex

from ....sources.table import BUILT_IN_SOURCES, BuiltInSource
from .models import source_model

_WORD = regex.compile(r"[\p{L}\p{M}]{3,}")  # any two languages share many shorter ones
_SAMPLED_TEXTS = 500
_SURE_SHARE = 0.6  # with this, the other models need not be loaded
_LEAST_SHARE = 0.35
# To overrule the expected source, another must know this many more words, and times as many.
_LEAD, _RATIO = 4, 1.5
# A text is plainly in another language if it has this many words, and a lower share is known.
_ENOUGH_WORDS, _FOREIGN_SHARE = 50, 0.2


class Vocabulary:
    """The distinct words of a sample of some texts, without names."""

    def __init__(self, texts: Sequence[str]) -> None:
        words = _WORD.findall(" ".join(texts[:: len(texts) // _SAMPLED_TEXTS + 1]))
        self._words = {word.lower() for word in words if not word.istitle()}

    def source(self, expected: BuiltInSource) -> BuiltInSource | None:
        """Return the text's language, or None if it is plainly none of the built-in sources.

        Where the words do not show which it is, that is `expected`.
        """
        size, known = len(self._words), self._known_to(expected)
        if known >= _SURE_SHARE * size:
            return expected
        best = max(BUILT_IN_SOURCES, key=self._known_to)
        if self._known_to(best) >= max(_LEAST_SHARE * size, known + _LEAD, _RATIO * known):
            return best
        return None if size >= _ENOUGH_WORDS and known < _FOREIGN_SHARE * size else expected

    def is_surely(self, source: BuiltInSource) -> bool:
        size = len(self._words)
        return size >= _ENOUGH_WORDS and self._known_to(source) >= _SURE_SHARE * size

    def is_mostly(self, source: BuiltInSource) -> bool:
        return self._known_to(source) >= max(_LEAST_SHARE * len(self._words), 1)

    def _known_to(self, source: BuiltInSource) -> int:
        return sum(map(source_model(source).knows, self._words))


def recognized(texts: Iterable[str], expected: BuiltInSource) -> BuiltInSource | None:
    """Like `Vocabulary.source`, but None also for a short text that is not mostly in it."""
    vocabulary = Vocabulary(list(texts))
    source = vocabulary.source(expected)
    return source if source and vocabulary.is_mostly(source) else None

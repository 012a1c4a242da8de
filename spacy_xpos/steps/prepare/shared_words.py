"""Noticing a text, or a line, that has hardly any of the translation's words.

It is then in another language, script or spelling, and what is learned from one misses the other.
"""

from collections.abc import Sequence

import regex

from ...formats.bitext.language_check import stop_words
from ...models.spellings.respeller import Respeller
from ...text.spelling import fold

# Words of one or two letters are left out, as any two languages share many by chance.
_WORD = regex.compile(r"[\p{L}\p{M}]{3,}")
_MOST_CHARACTERS = 300_000  # are read of each text, which bounds the cost
# With fewer words than these, in the translation or in the other text, chance would decide.
_FEWEST_TRANSLATED_WORDS, _FEWEST_WORDS = 2000, 100
# Other kinds of text in the same spelling had 31% and more in our trials, and other languages 20%
# and less.
_LEAST_SHARE = 0.22
_ANY_WORD = regex.compile(r"[\p{L}\p{M}]+")
_FEWEST_SIGNS, _LEAST_SHARE_OF_SIGNS = 3, 0.3  # in a foreign line


class TranslatedWords:
    """The words of a translation, given its lines. Another spelling of one counts too."""

    def __init__(self, lines: Sequence[str], respeller: Respeller | None = None) -> None:
        self._respeller = respeller
        words = _words(lines)
        self._keys = set(map(fold, set(words))) if len(words) >= _FEWEST_TRANSLATED_WORDS else set()

    def warnings(self, name: str, lines: Sequence[str]) -> list[str]:
        """Return a warning if few of the words in these lines are in the translation."""
        words = _words(lines) if self._keys else []
        if len(words) < _FEWEST_WORDS:
            return []
        share = sum(map(self._has, words)) / len(words)
        warning = (
            f"{name}: only about {share:.0%} of its words are in the translation. Check that the "
            "two are in the same language, script and spelling. State any rules under `spellings`."
        )
        return [warning] if share < _LEAST_SHARE else []

    def _has(self, word: str) -> bool:
        if fold(word) in self._keys:
            return True
        return bool(self._respeller and fold(self._respeller.of_word(word)[0]) in self._keys)


class ForeignLines:
    """Tells the notes and translations among a linguist's texts by the source's stop words."""

    def __init__(self) -> None:
        self._signs: set[str] = set()
        self._in_target: set[str] = set()

    def learn(self, source_lang: str, target: Sequence[str]) -> None:
        """Add a source language. A word that the target has too, as a creole may, is no sign."""
        stride = sum(map(len, target)) // _MOST_CHARACTERS + 1
        self._in_target.update(_ANY_WORD.findall(" ".join(target[::stride]).lower()))
        self._signs = (self._signs | stop_words(source_lang)) - self._in_target

    def has(self, line: str) -> bool:
        words = _ANY_WORD.findall(line.lower()) if self._signs else []
        signs = [word for word in words if word in self._signs]
        return len(set(signs)) >= _FEWEST_SIGNS and len(signs) >= _LEAST_SHARE_OF_SIGNS * len(words)


def _words(lines: Sequence[str]) -> list[str]:
    stride = sum(map(len, lines)) // _MOST_CHARACTERS + 1
    return _WORD.findall(" ".join(lines[::stride])[:_MOST_CHARACTERS])

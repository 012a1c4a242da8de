"""Faster forms of the functions with which spaCy describes each new word.

For a word that it has not met, spaCy calls some twenty Python functions, to fill in `is_alpha`,
`shape_` and so on. On a short text that takes longer than our tokenizing and tagging together. The
functions here give exactly the same results. A language's own functions are left as they are.
"""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any

from spacy.lang import lex_attrs
from spacy.vocab import Vocab

_LONG_RUN = re.compile(r"((.)\2{3})\2+", re.DOTALL)
_LONG_WORD = 100  # spaCy gives a word of this length one shape, whatever its letters


class _ShapeOfCharacter(dict[int, str]):
    """A table for `str.translate`, which asks spaCy about each character once."""

    def __missing__(self, code: int) -> str:
        self[code] = lex_attrs.word_shape(chr(code))
        return self[code]


_SHAPE_OF_CHARACTER = _ShapeOfCharacter()


def _shape(text: str) -> str:
    if len(text) >= _LONG_WORD:
        return lex_attrs.word_shape(text)
    return _shorten_runs(text.translate(_SHAPE_OF_CHARACTER))


@lru_cache(1024)
def _shorten_runs(shape: str) -> str:
    return _LONG_RUN.sub(r"\1", shape)


def _unless_letters(test: Callable[[str], bool], text: str) -> bool:
    """Apply a test that no word of letters alone can pass."""
    return not text.isalpha() and test(text)


_NEVER_LETTERS = (
    lex_attrs.is_currency,
    lex_attrs.is_punct,
    lex_attrs.like_email,
    lex_attrs.like_num,
    lex_attrs.like_url,
)
_FASTER: dict[Any, Callable[[str], Any]] = {
    lex_attrs.is_alpha: str.isalpha,
    lex_attrs.is_ascii: str.isascii,
    lex_attrs.is_digit: str.isdigit,
    lex_attrs.is_lower: str.islower,
    lex_attrs.is_space: str.isspace,
    lex_attrs.is_title: str.istitle,
    lex_attrs.is_upper: str.isupper,
    lex_attrs.lower: str.lower,
    lex_attrs.prefix: itemgetter(0),
    lex_attrs.suffix: itemgetter(slice(-3, None)),
    lex_attrs.word_shape: _shape,
    **{test: partial(_unless_letters, test) for test in _NEVER_LETTERS},
}


def speed_up_lexemes(vocab: Vocab) -> None:
    """Replace spaCy's own functions in this vocabulary with the faster ones."""
    getters: dict[int, Any] = vocab.lex_attr_getters or {}  # type: ignore[attr-defined]
    getters.update({attribute: _FASTER.get(old, old) for attribute, old in getters.items()})

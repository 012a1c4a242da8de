"""Giving a language its stop words, if spaCy has none for it."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from spacy.attrs import IS_STOP
from spacy.util import get_lang_class
from spacy.vocab import Vocab


def set_stop_words(vocab: Vocab, words: Collection[str]) -> None:
    """Make `is_stop` hold for these words in any case, and for those that it holds for now."""
    with suppress(ImportError):
        if get_lang_class(vocab.lang).Defaults.stop_words:
            return
    getters: dict[int, Any] = vocab.lex_attr_getters or {}  # type: ignore[attr-defined]
    if not (words and IS_STOP in getters):
        return
    listed = frozenset(x for word in words for x in (word, *(word.replace("'", y) for y in "’ʼ")))
    others = getattr(getters[IS_STOP], "others", getters[IS_STOP])

    def is_stop(text: str) -> bool:
        return text.lower() in listed or others(text)

    is_stop.others = others  # type: ignore[attr-defined]
    getters[IS_STOP] = is_stop
    for lexeme in vocab:
        lexeme.is_stop = lexeme.is_stop or is_stop(lexeme.text)

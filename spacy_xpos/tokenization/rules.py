"""spaCy's own tokenizer for a language, with a few more marks, and quick to load."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import srsly
from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex

# Ethiopic, Indic and Arabic marks, which spaCy leaves attached in some positions.
_ALWAYS_APART = "[፡-፨।॥،؛؟۔\u200b]"
_STOP_AFTER_MARK = r"(?<=[\u0300-\u036fʻʼ])\."
_HYPHENATED = re.compile(r"\w+(-\w+)+")
_MANY = 1000


class RuleTokenizer(Tokenizer):
    """Indonesian and Malay list thousands of hyphenated words as special cases, which takes spaCy
    seconds at every load. Here they are a set, consulted through `token_match`.
    """

    @classmethod
    def for_language(cls, nlp: Language) -> "RuleTokenizer":
        defaults = nlp.Defaults
        rules: dict[str, Any] = defaults.tokenizer_exceptions
        whole = {w for w, rule in rules.items() if rule == [{ORTH: w}] and _HYPHENATED.fullmatch(w)}
        whole = whole if len(whole) > _MANY else set()
        suffixes = [*(defaults.suffixes or ()), _ALWAYS_APART, _STOP_AFTER_MARK]
        return cls(
            nlp.vocab,
            {word: rule for word, rule in rules.items() if word not in whole},
            compile_prefix_regex([*(defaults.prefixes or ()), _ALWAYS_APART]).search,
            compile_suffix_regex(suffixes).search,
            compile_infix_regex([*(defaults.infixes or ()), _ALWAYS_APART]).finditer,
            _WholeWords(whole, defaults.token_match).match if whole else defaults.token_match,
            defaults.url_match,
        )

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """spaCy's format, with one more key."""
        data = srsly.msgpack_loads(super().to_bytes(exclude=exclude))
        whole = getattr(getattr(self.token_match, "__self__", None), "words", ())
        return srsly.msgpack_dumps(data | {"whole_words": sorted(whole)})

    def from_bytes(self, content: bytes, *, exclude: Iterable[str] = ()) -> "RuleTokenizer":
        super().from_bytes(content, exclude=exclude)
        if whole := srsly.msgpack_loads(content).get("whole_words"):
            self.token_match: Any = _WholeWords(set(whole), self.token_match).match
        return self


class _WholeWords:
    def __init__(self, words: set[str], otherwise: Callable[[str], Any] | None) -> None:
        self.words, self.otherwise = words, otherwise
        self.pattern = getattr(getattr(otherwise, "__self__", None), "pattern", None)  # for saving

    def match(self, text: str) -> bool:
        return text in self.words or bool(self.otherwise and self.otherwise(text))

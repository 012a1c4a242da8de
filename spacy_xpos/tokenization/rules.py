"""spaCy's rule-based tokenizer for a language, with two additions.

spaCy splits a text at white space, and then takes prefixes, suffixes and infixes off each piece. A
piece is exempt if it is a listed *special case*, or if the function `token_match` accepts it. We
add rules for some punctuation of other scripts, and a faster way to load long lists of special
cases.

A saved pipeline holds all of its rules, in the form that `to_bytes` writes. That form, and how the
rules are applied after loading, are part of the stored pipeline format.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any

import srsly
from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex

# Ethiopic, Indic and Arabic punctuation, and the zero-width space. spaCy leaves these attached to
# a word in some positions.
_ALWAYS_SPLIT_OFF = "[፡-፨।॥،؛؟۔\u200b]"
# A full stop after a combining accent or an apostrophe letter, which spaCy's rules do not expect
# at the end of a word.
_FULL_STOP_AFTER_MARK = r"(?<=[\u0300-\u036fʻʼ])\."

_HYPHENATED = re.compile(r"\w+(-\w+)+")
# A language with no more hyphenated special cases than this keeps them as spaCy has them.
_MAX_HYPHENATED_SPECIAL_CASES = 1000


class RuleTokenizer(Tokenizer):
    """spaCy's tokenizer, extended by a set of *whole words* that it never splits.

    Indonesian and Malay list thousands of hyphenated words as special cases, only to keep them in
    one piece. Adding so many special cases takes spaCy seconds at every load. Here they are kept
    in a set, which the tokenizer consults through `token_match`.
    """

    @classmethod
    def for_language(cls, nlp: Language) -> "RuleTokenizer":
        """Build the tokenizer from spaCy's defaults for the language of `nlp`."""
        defaults = nlp.Defaults
        special_cases: dict[str, Any] = defaults.tokenizer_exceptions
        whole_words = _choose_whole_words(special_cases)
        token_match: Any = defaults.token_match
        if whole_words:
            token_match = _WholeWords(whole_words, token_match).match
        prefixes = [*(defaults.prefixes or ()), _ALWAYS_SPLIT_OFF]
        suffixes = [*(defaults.suffixes or ()), _ALWAYS_SPLIT_OFF, _FULL_STOP_AFTER_MARK]
        infixes = [*(defaults.infixes or ()), _ALWAYS_SPLIT_OFF]
        return cls(
            nlp.vocab,
            rules={word: rule for word, rule in special_cases.items() if word not in whole_words},
            prefix_search=compile_prefix_regex(prefixes).search,
            suffix_search=compile_suffix_regex(suffixes).search,
            infix_finditer=compile_infix_regex(infixes).finditer,
            token_match=token_match,
            url_match=defaults.url_match,
        )

    def added_cases(self, nlp: Language) -> dict[str, list[str]]:
        """Return the tokens of each special case that is not among the language's own."""
        own = nlp.Defaults.tokenizer_exceptions

        def tokens(rule: list[dict[Any, str]]) -> list[str]:
            return [token.get(ORTH) or token["ORTH"] for token in rule]

        cases = {text: tokens(rule) for text, rule in self.rules.items()}
        return {text: words for text, words in cases.items() if words != tokens(own.get(text, []))}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Serialize in spaCy's format, with the extra key "whole_words". `to_disk` uses this."""
        data = srsly.msgpack_loads(super().to_bytes(exclude=exclude))
        # If there are whole words, `token_match` is a bound method of a `_WholeWords`.
        matcher = getattr(self.token_match, "__self__", None)
        whole_words = getattr(matcher, "words", ())
        return srsly.msgpack_dumps(data | {"whole_words": sorted(whole_words)})

    def from_bytes(self, content: bytes, *, exclude: Iterable[str] = ()) -> "RuleTokenizer":
        """Load the rules and the whole words that `to_bytes` wrote, and return this tokenizer."""
        super().from_bytes(content, exclude=exclude)
        if whole_words := srsly.msgpack_loads(content).get("whole_words"):
            self.token_match: Any = _WholeWords(set(whole_words), self.token_match).match
        return self


def _choose_whole_words(special_cases: dict[str, Any]) -> set[str]:
    """Return the special cases that only keep a hyphenated word whole, if there are many."""
    words = {
        word
        for word, rule in special_cases.items()
        if rule == [{ORTH: word}] and _HYPHENATED.fullmatch(word)
    }
    return words if len(words) > _MAX_HYPHENATED_SPECIAL_CASES else set()


class _WholeWords:
    """Its `match` accepts a set of words, and `otherwise` asks the language's own `token_match`."""

    def __init__(self, words: set[str], otherwise: Callable[[str], Any] | None) -> None:
        self.words = words
        self.otherwise = otherwise
        # spaCy expects `token_match` to be a method of a compiled regular expression, and saves
        # `token_match.__self__.pattern`. This makes it save the language's own pattern.
        expression = getattr(otherwise, "__self__", None)
        self.pattern = getattr(expression, "pattern", None)

    def match(self, text: str) -> bool:
        return text in self.words or bool(self.otherwise and self.otherwise(text))

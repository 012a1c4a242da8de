"""From a language code and a sample of its text to a blank spaCy pipeline."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec

import spacy
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex

from ..language_codes import codes_of
from ..spelling import is_separator
from .segmenters import segmenter_for

# spaCy's tokenizers for these need outside libraries, and it has no Tibetan syllable rules.
_WITHOUT_USABLE_RULES = {"bo", "ja", "ko", "th", "vi", "xx", "zh"}

# Ethiopic, Indic and Arabic marks, which spaCy leaves attached in some positions.
_ALWAYS_APART = "[፡-፨।॥،؛؟۔\u200b]"
_STOP_AFTER_MARK = r"(?<=[\u0300-\u036fʻʼ])\."


def choose_split(texts: Sequence[str], tokenized: bool = False) -> str | None:
    """How our tokenizer must split these texts, or None if the language's usual rules serve."""
    return "spaces" if tokenized else segmenter_for("".join(texts[:: len(texts) // 500 + 1]))


def blank_pipeline(lang: str, split: str | None = None) -> Language:
    """An empty pipeline with spaCy's tokenizer for the language, or ours where it has none."""
    known = [code for code in codes_of(lang) if find_spec(f"spacy.lang.{code}")]
    spacy_lang = known[0] if known else "xx"
    if split or spacy_lang in _WITHOUT_USABLE_RULES:
        tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v1", "split": split or "unicode"}
        return spacy.blank(spacy_lang, config={"nlp": {"tokenizer": tokenizer}})
    nlp = spacy.blank(spacy_lang)
    if isinstance(rules := nlp.tokenizer, Tokenizer):
        prefixes = [*(nlp.Defaults.prefixes or ()), _ALWAYS_APART]
        suffixes = [*(nlp.Defaults.suffixes or ()), _ALWAYS_APART, _STOP_AFTER_MARK]
        infixes = [*(nlp.Defaults.infixes or ()), _ALWAYS_APART]
        rules.prefix_search = compile_prefix_regex(prefixes).search
        rules.suffix_search = compile_suffix_regex(suffixes).search
        rules.infix_finditer = compile_infix_regex(infixes).finditer
    return nlp


def word_splitter(nlp: Language) -> Callable[[str], list[str]]:
    """Gives the words of a text, and nothing else that a tokenizer may supply."""
    return lambda text: [
        word for token in nlp.tokenizer(text) if not is_separator(word := token.text)
    ]

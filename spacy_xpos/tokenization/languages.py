"""From a language code and a sample of its text to a blank spaCy pipeline."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec

import spacy
from spacy.language import Language

from ..language_codes import codes_of
from ..spelling import is_separator
from .segmenters import segmenter_for

# spaCy's tokenizers for these need outside libraries, and it has no Tibetan syllable rules.
_WITHOUT_USABLE_RULES = {"bo", "ja", "ko", "th", "vi", "xx", "zh"}


def choose_split(texts: Sequence[str], tokenized: bool = False) -> str | None:
    """How our tokenizer must split these texts, or None if the language's usual rules serve."""
    return "spaces" if tokenized else segmenter_for("".join(texts[:: len(texts) // 500 + 1]))


def blank_pipeline(lang: str, split: str | None = None) -> Language:
    """An empty pipeline with spaCy's tokenizer for the language, or ours where it has none."""
    known = [code for code in codes_of(lang) if find_spec(f"spacy.lang.{code}")]
    spacy_lang = known[0] if known else "xx"
    split = split or ("unicode" if spacy_lang in _WITHOUT_USABLE_RULES else "spacy")
    tokenizer = {"@tokenizers": "spacy_xpos.Tokenizer.v1", "split": split}
    return spacy.blank(spacy_lang, config={"nlp": {"tokenizer": tokenizer}})


def word_splitter(nlp: Language) -> Callable[[str], list[str]]:
    """Gives the words of a text, and nothing else that a tokenizer may supply."""
    return lambda text: [
        word for token in nlp.tokenizer(text) if not is_separator(word := token.text)
    ]

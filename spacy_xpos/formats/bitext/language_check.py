"""Noticing that the two sides of a bitext are swapped.

The evidence is the share of a text's words that are in spaCy's list of stop words for the language.
That share is high in running text of the language, and low in most other languages. The thresholds
are tuned values.
"""

import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from ...errors import XposError
from ...text.language_codes import codes_of, same_language
from .pairs import Bitext

# The share is measured on at most this many evenly spaced texts, which bounds the cost.
_SAMPLE_TEXTS = 500
# A source with fewer characters is not checked, because its share would be mostly chance.
_MIN_CHARACTERS = 500
# The sides seem swapped if the target's share is more than this many times the source's. Related
# languages have stop words in common, so a small lead is not enough.
_SWAPPED_RATIO = 2
# The target's share must also exceed this, or two shares near zero could pass by chance.
_MIN_SWAPPED_SHARE = 0.25

_WORD = re.compile(r"[^\W\d]+")  # word characters other than digits


def check_languages(bitext: Bitext, source_lang: str, lang: str) -> None:
    """Refuse a bitext whose sides seem swapped."""
    source, target = bitext.source, bitext.target
    if sum(map(len, source.texts)) < _MIN_CHARACTERS or same_language(source_lang, lang):
        return
    if seem_swapped(source.texts, target.texts, source_lang):
        raise swapped_error(bitext, source_lang)


def swapped_error(bitext: Bitext, source_lang: str) -> XposError:
    return bitext.target.file.error(
        None,
        f"the target reads like '{source_lang}', and the source does not. "
        "Swap them: the source is the language that has a tagger.",
    )


def seem_swapped(source: Sequence[str], target: Sequence[str], source_lang: str) -> bool:
    """Return True if the target looks much more like the source language than the source does."""
    source_share = _stop_word_share(source, source_lang)
    target_share = _stop_word_share(target, source_lang)
    if source_share is None or target_share is None:
        return False
    return target_share > max(_SWAPPED_RATIO * source_share, _MIN_SWAPPED_SHARE)


def _stop_word_share(texts: Sequence[str], lang: str) -> float | None:
    """Return the share of words that are stop words, or None without any words or such a list."""
    step = len(texts) // _SAMPLE_TEXTS + 1
    words = _WORD.findall(" ".join(texts[::step]).lower())
    listed = stop_words(lang)
    if not words or not listed:
        return None
    return sum(word in listed for word in words) / len(words)


@cache
def stop_words(lang: str) -> set[str]:
    """Return spaCy's stop words for a language, or none if it has no such list."""
    for code in codes_of(lang):
        try:
            return import_module(f"spacy.lang.{code}.stop_words").STOP_WORDS
        except ImportError:
            continue
    return set()

"""Finding the glosses or translations to read, in a file that may have them in many languages."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ...sources.functions import function_words
from ...sources.table import built_in_source, sources_for
from ...text.language_codes import same_language
from ...text.spelling import fold

_NEARLY_ALL = 0.8
_SAMPLED_TEXTS = 200
# A source's text has this share of function words. Different ones number 25, or in a short text
# this many times the root of its length.
_LEAST_SHARE, _VARIED_WORDS, _VARIETY = 0.25, 25, 0.7
_GLOSS_HEADING = re.compile(
    r"glos|english|meaning|translation|defini|tradu[cç]|significa|terjemahan|перевод|значени|глосс"
    r"|^(sens|arti|makna)$",
    re.IGNORECASE,
)


def main_source(texts: Iterable[dict[str, str]], target_lang: str) -> str:
    """Return the built-in source that a file's glosses or translations are to be read in.

    Each item has its texts by the code of their language. A source that has nearly as many as any
    other wins if it is earlier in the table.
    """
    by_code = Counter(code for each in texts for code, text in each.items() if text)
    counts = {
        source.lang: sum(n for code, n in by_code.items() if same_language(code, source.lang))
        for source in sources_for(target_lang)
    }
    return next(lang for lang, n in counts.items() if n >= _NEARLY_ALL * max(counts.values()))


def in_language(by_language: dict[str, str], lang: str) -> str:
    """Return one of some texts, or "" if none is in that language."""
    return next((text for code, text in by_language.items() if same_language(code, lang)), "")


def function_word_share(texts: Sequence[str], lang: str) -> float:
    """Return the share of words that are function words of a built-in source. Otherwise it is 0."""
    source = built_in_source(lang)
    words = re.findall(r"[^\W\d]+", " ".join(texts[:: len(texts) // _SAMPLED_TEXTS + 1]))
    listed = function_words(source) if source else set()
    found = [word for word in map(fold, words) if word in listed]
    # Any language may have a few common words that look like those of a source.
    is_varied = len(set(found)) >= min(_VARIED_WORDS, len(words) ** 0.5 * _VARIETY)
    return len(found) / len(words) if found and is_varied else 0


def reads_like_source(texts: Sequence[str], target_lang: str) -> bool:
    """Return whether some texts seem to be translations into a built-in source."""
    return any(function_word_share(texts, x.lang) > _LEAST_SHARE for x in sources_for(target_lang))


def is_gloss_heading(cell: str, target_lang: str) -> bool:
    sources = sources_for(target_lang)
    is_source = cell.lower() != "id" and any(source.is_named_by(cell) for source in sources)
    return is_source or bool(_GLOSS_HEADING.search(cell.strip()))

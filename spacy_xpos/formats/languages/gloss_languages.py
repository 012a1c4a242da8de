"""Finding the glosses or translations to read, in a file that may have them in many languages."""

import re
from collections import Counter
from collections.abc import Iterable

from ...sources.table import sources_for
from ...text.language_codes import same_language

_NEARLY_ALL = 0.8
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


def is_gloss_heading(cell: str, target_lang: str) -> bool:
    sources = sources_for(target_lang)
    is_source = cell.lower() != "id" and any(source.is_named_by(cell) for source in sources)
    return is_source or bool(_GLOSS_HEADING.search(cell.strip()))

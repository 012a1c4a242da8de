"""A sentence with a gloss under each word."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ...sources.table import sources_for
from ...text.characters.debris import without_debris
from ...text.language_codes import same_language
from ..io.text import tidy

# What programs and people write for a gloss that is missing.
_BLANKS = " _*?-=."
_NEARLY_ALL = 0.8


@dataclass(frozen=True)
class GlossedSentence:
    """A sentence, or one word of a dictionary."""

    line: int
    words: list[str]
    glosses: list[str]  # one for each word, which is "" if it has none
    translation: str = ""  # the free one

    def tidied(self) -> "GlossedSentence":
        """Return the sentence in NFC, without empty words, and with "" for each blank gloss."""
        words = (tidy(without_debris(word)) for word in self.words)
        pairs = [
            (word, tidy(gloss)) for word, gloss in zip(words, self.glosses, strict=True) if word
        ]
        glosses = [gloss if gloss.strip(_BLANKS) else "" for _, gloss in pairs]
        return GlossedSentence(
            self.line, [word for word, _ in pairs], glosses, tidy(self.translation)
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

"""A sentence with a gloss under each word."""

from dataclasses import dataclass

from ...text.characters.debris import without_debris
from ..io.text import tidy

# What programs and people write for a gloss that is missing.
_BLANKS = " _*?-=."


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

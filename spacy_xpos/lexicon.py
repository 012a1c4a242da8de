"""What the dictionaries say, keyed the way the text is spelled."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from .corpus import Corpus
from .spelling import accents, fold, strip_accents

# A mark this many times commoner in the dictionary than in the text is the dictionary's own.
_OWN_MARK_RATIO = 10


@dataclass(frozen=True)
class Lexicon:
    entries: dict[str, int] = field(default_factory=dict)  # folded word -> `tags.tag_bits`
    ignored_marks: str = ""  # stress and tone marks that the text does not write

    @classmethod
    def for_text(cls, entries: Iterable[tuple[str, int]], text: Corpus) -> "Lexicon":
        folded = [(fold(word), bits) for word, bits in entries]
        in_dictionary = _mark_rates(word for word, _ in folded)
        in_text = _mark_rates(map(fold, text.words))
        ignored = "".join(
            mark
            for mark, rate in sorted(in_dictionary.items())
            if rate > _OWN_MARK_RATIO * in_text.get(mark, 0)
        )
        merged: dict[str, int] = {}
        for word, bits in folded:
            key = strip_accents(word, ignored)
            merged[key] = merged.get(key, 0) | bits
        return cls(dict(sorted(merged.items())), ignored)

    def key(self, word: str) -> str:
        return strip_accents(fold(word), self.ignored_marks)

    def bits(self, word: str) -> int:
        """The tags listed for a word, or 0 if it has no entry."""
        return self.entries.get(self.key(word), 0)


def _mark_rates(words: Iterable[str]) -> dict[str, float]:
    text = "".join(words)
    return {mark: count / len(text) for mark, count in Counter(accents(text)).items()}

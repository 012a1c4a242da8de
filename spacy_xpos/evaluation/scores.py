"""Accuracy with the gold tokenization, punctuation included."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from .analyses import Comparison, DictionaryScores

Pairs = Sequence[tuple[str, str]]  # gold, predicted


@dataclass(frozen=True)
class Scores:
    """Shares run from 0 to 1."""

    words: int
    accuracy_17: float | None  # None if the gold or the tagger has only the 12 tags
    accuracy_12: float
    confusions: dict[tuple[str, str], int]  # (gold, predicted) -> words, in the finer tagset
    right: np.ndarray = field(repr=False, compare=False)  # bool [words], in the finer tagset
    many_to_one: bool = False
    dictionary: DictionaryScores | None = None
    comparison: Comparison | None = None
    # (word, gold, predicted) -> how often, for the commonest
    errors: dict[tuple[str, str, str], int] = field(default_factory=dict, repr=False)

    @classmethod
    def compare(
        cls, fine: Pairs | None, coarse: Pairs, many_to_one: bool, words: Sequence[str] = ()
    ) -> "Scores":
        def right(pairs: Pairs) -> np.ndarray:
            return np.array([gold == predicted for gold, predicted in pairs])

        accuracies = float(right(fine).mean()) if fine else None, float(right(coarse).mean())
        finest = fine or coarse
        wrong = Counter((w, a, b) for w, (a, b) in zip(words, finest, strict=False) if a != b)
        counts, errors = dict(Counter(finest)), dict(wrong.most_common(20))
        return cls(len(finest), *accuracies, counts, right(finest), many_to_one, errors=errors)

    @property
    def per_tag(self) -> dict[str, dict[str, float]]:
        """Precision, recall and the number of gold words."""
        in_gold: Counter[str] = Counter()
        guessed: Counter[str] = Counter()
        for (gold, predicted), count in self.confusions.items():
            in_gold[gold] += count
            guessed[predicted] += count
        return {
            tag: {
                "precision": (right := self.confusions.get((tag, tag), 0)) / max(guessed[tag], 1),
                "recall": right / count,
                "words": count,
            }
            for tag, count in in_gold.most_common()
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "words": self.words,
            "pos_acc": self.accuracy_12 if self.accuracy_17 is None else self.accuracy_17,
            "accuracy_17": self.accuracy_17,
            "accuracy_12": self.accuracy_12,
            "many_to_one": self.many_to_one,
            "per_tag": self.per_tag,
            "dictionary": self.dictionary and asdict(self.dictionary),
            "comparison": self.comparison and asdict(self.comparison),
        }

    @property
    def headline(self) -> str:
        fine = "" if self.accuracy_17 is None else f"{self.accuracy_17:.1%} on 17 tags, "
        lenient = ", many-to-one" if self.many_to_one else ""
        return f"{fine}{self.accuracy_12:.1%} on 12 tags ({self.words:,} words{lenient})"

    def __str__(self) -> str:
        rows = [
            f"{tag:6}{row['precision']:10.1%}{row['recall']:8.1%}{row['words']:8,}"
            for tag, row in self.per_tag.items()
        ]
        analyses = [str(part) for part in (self.comparison, self.dictionary) if part]
        heading = "Tag    Precision  Recall   Words"
        return "\n".join([f"Accuracy: {self.headline}", *analyses, "", heading, *rows])

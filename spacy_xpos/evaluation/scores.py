"""Accuracy with the gold tokenization, punctuation included."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..tags import TO_COARSE, TO_UD


@dataclass(frozen=True)
class Scores:
    """Shares run from 0 to 1."""

    words: int
    accuracy_17: float | None  # None if the gold or the tagger has only the 12 tags
    accuracy_12: float
    confusions: dict[tuple[str, str], int]  # (gold, predicted) -> words, in the finer tagset

    @classmethod
    def compare(cls, gold: Sequence[str], predicted: Sequence[str], coarse: bool) -> "Scores":
        def confusions(table: dict[str, str]) -> Counter[tuple[str, str]]:
            pairs = zip(gold, predicted, strict=True)
            return Counter((table[ours], table.get(theirs, theirs)) for ours, theirs in pairs)

        def accuracy(table: dict[str, str]) -> float:
            return sum(
                n for (ours, theirs), n in confusions(table).items() if ours == theirs
            ) / len(gold)

        finest = confusions(TO_COARSE if coarse else TO_UD)
        return cls(
            len(gold), None if coarse else accuracy(TO_UD), accuracy(TO_COARSE), dict(finest)
        )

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
            "per_tag": self.per_tag,
        }

    @property
    def headline(self) -> str:
        fine = "" if self.accuracy_17 is None else f"{self.accuracy_17:.1%} on 17 tags, "
        return f"{fine}{self.accuracy_12:.1%} on 12 tags ({self.words:,} words)"

    def __str__(self) -> str:
        rows = [
            f"{tag:6}{row['precision']:10.1%}{row['recall']:8.1%}{row['words']:8,}"
            for tag, row in self.per_tag.items()
        ]
        return "\n".join(
            [f"Accuracy: {self.headline}", "", "Tag    Precision  Recall   Words", *rows]
        )

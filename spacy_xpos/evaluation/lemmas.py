"""Scoring lemmas against gold ones."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..text.characters.normal_forms import normalize

_BOUNDARIES = re.compile("[_=#]")  # treebanks mark the parts of a compound with these


def scored_as(lemma: str) -> str:
    """Return a lemma without the differences that do not count."""
    return _BOUNDARIES.sub("", normalize("NFC", lemma).lower())


@dataclass(frozen=True)
class LemmaScores:
    """How right a pipeline's lemmas are, without punctuation or case. Shares run from 0 to 1.

    Attributes:
        words: The number of words that have a gold lemma.
        accuracy: The share of those whose lemma is right.
        grouping: The B-cubed F of the distinct pairs of a word and its gold lemma. It asks only
            that the right words share a lemma, whichever form is cited.
        accuracy_of_words: The accuracy if each word were its own lemma.
        grouping_of_words: The same for `grouping`.
    """

    words: int
    accuracy: float
    grouping: float
    accuracy_of_words: float
    grouping_of_words: float

    @classmethod
    def compare(cls, tokens: Sequence[tuple[str, str, str]]) -> "LemmaScores":
        """Take each word with its gold lemma and its predicted one. There must be at least one."""
        scored = [tuple(map(scored_as, token)) for token in tokens]
        predictions: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for word, gold, predicted in scored:
            predictions[word, gold][predicted] += 1
        commonest = [(x.most_common(1)[0][0], gold) for (_, gold), x in predictions.items()]
        return cls(
            words=len(scored),
            accuracy=sum(gold == predicted for _, gold, predicted in scored) / len(scored),
            grouping=b_cubed(commonest),
            accuracy_of_words=sum(word == gold for word, gold, _ in scored) / len(scored),
            grouping_of_words=b_cubed(list(predictions)),
        )

    @property
    def headline(self) -> str:
        return (
            f"{self.accuracy:.1%} right ({self.words:,} words), where the word itself "
            f"would be right for {self.accuracy_of_words:.1%}"
        )


def b_cubed(items: Sequence[tuple[str, str]]) -> float:
    """Return the F of two groupings, given each item's group in both (Bagga and Baldwin 1998)."""
    both = Counter(items)
    sizes = Counter(first for first, _ in items), Counter(second for _, second in items)
    precision, recall = (np.mean([both[x] / sizes[n][x[n]] for x in items]) for n in (0, 1))
    return float(2 * precision * recall / (precision + recall))

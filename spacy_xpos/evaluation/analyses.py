"""Täckström et al.'s analyses of a dictionary, and their test of significance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..text.lexicon import Lexicon
from ..text.tags import TO_UD, allowed_labels, label_of


@dataclass(frozen=True)
class DictionaryScores:
    coverage: float  # of the gold words
    tags_per_token: float  # among those covered
    pruning_accuracy: float  # the share of all words whose gold tag is not ruled out
    pruning_errors: dict[str, int]  # by gold tag

    @classmethod
    def measure(
        cls, dictionary: Lexicon, words: Sequence[str], gold: Sequence[str], labels: tuple[str, ...]
    ) -> "DictionaryScores":
        bits = dictionary.bits_of(words)
        allowed, listed = allowed_labels(bits, labels), bits > 0
        tags = np.array([label_of(TO_UD[tag], labels) for tag in gold])
        kept = allowed[np.arange(len(tags)), tags]
        return cls(
            float(listed.mean()),
            float(allowed[listed].sum() / max(listed.sum(), 1)),
            float(kept.mean()),
            dict(Counter(labels[tag] for tag in tags[~kept]).most_common()),
        )

    def __str__(self) -> str:
        errors = ", ".join(f"{tag} {count:,}" for tag, count in self.pruning_errors.items())
        return (
            f"Dictionary: coverage {self.coverage:.1%}, {self.tags_per_token:.2f} tags per token, "
            f"pruning accuracy {self.pruning_accuracy:.1%}\nPruning errors: {errors or 'none'}"
        )


@dataclass(frozen=True)
class Comparison:
    difference: float  # our accuracy less the other's
    interval: tuple[float, float]  # 95%
    p_value: float  # two-sided

    @classmethod
    def bootstrap(cls, gains: np.ndarray, sizes: np.ndarray, samples: int = 10_000) -> "Comparison":
        """Resample the sentences, in which we get `gains` more of `sizes` words right.

        p is the share of samples that stray from the observed difference by as much as it is.
        """
        rng, observed = np.random.default_rng(0), gains.sum() / sizes.sum()
        draws = (rng.integers(len(sizes), size=len(sizes)) for _ in range(samples))
        differences = np.array([gains[drawn].sum() / sizes[drawn].sum() for drawn in draws])
        strays = np.sum(np.abs(differences - observed) >= abs(observed) - 1e-12)
        low, high = np.percentile(differences, [2.5, 97.5]).tolist()
        return cls(float(observed), (low, high), float((strays + 1) / (samples + 1)))

    def __str__(self) -> str:
        low, high = (100 * end for end in self.interval)
        return (
            f"Against the other pipeline: {100 * self.difference:+.2f} points "
            f"(95% interval {low:+.2f} to {high:+.2f}; paired bootstrap, p = {self.p_value:.4f})"
        )


def best_tags_of_classes(gold: Sequence[str], classes: Sequence[str]) -> list[str]:
    """Many-to-one scoring: each class stands for the gold tag that it meets most often."""
    pairs = Counter(zip(classes, gold, strict=True)).most_common()
    best = dict(pair for pair, _ in reversed(pairs))
    return [best[name] for name in classes]

"""Analyses beyond accuracy: the quality of a dictionary, significance, and many-to-one scoring.

As in `scores`, a "word" here is one token of the gold text.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..text.lexicon import Lexicon
from ..text.tags import TO_UD, allowed_labels, label_of


@dataclass(frozen=True)
class DictionaryScores:
    """How well a tag dictionary fits a gold text.

    These are the measures of Täckström et al. (2013), figures 2, 3, 5 and 6. *Pruning* means that
    a word in the dictionary may only have the tags that are listed for it. Every occurrence of a
    word counts. The attribute names are also keys in the JSON form of `Scores`.

    Attributes:
        coverage: The share of gold words that have an entry, from 0 to 1.
        tags_per_token: The mean number of listed tags, over the gold words that have an entry.
        pruning_accuracy: The share of all gold words whose gold tag survives pruning, from 0 to 1.
            A word without an entry always counts as right. A tagger that prunes with this
            dictionary cannot be more accurate than this.
        pruning_errors: For each gold tag, the number of words whose entry lacks it. The tag with
            the most errors is first, and tags with none are left out.
    """

    coverage: float
    tags_per_token: float
    pruning_accuracy: float
    pruning_errors: dict[str, int]

    @classmethod
    def measure(
        cls, dictionary: Lexicon, words: Sequence[str], gold: Sequence[str], labels: tuple[str, ...]
    ) -> "DictionaryScores":
        """Score a dictionary on a gold text.

        Args:
            dictionary: The dictionary to score.
            words: The running words of the gold text.
            gold: The gold tag of each of those words, in either tagset.
            labels: The tagset in which entries and gold tags are compared.
        """
        bits = dictionary.bits_of(words)
        has_entry = bits > 0
        allowed = allowed_labels(bits, labels)
        gold_ids = np.array([label_of(TO_UD[tag], labels) for tag in gold])
        gold_is_allowed = allowed[np.arange(len(gold_ids)), gold_ids]
        errors = Counter(labels[tag] for tag in gold_ids[~gold_is_allowed])
        return cls(
            coverage=float(has_entry.mean()),
            tags_per_token=float(allowed[has_entry].sum() / max(has_entry.sum(), 1)),
            pruning_accuracy=float(gold_is_allowed.mean()),
            pruning_errors=dict(errors.most_common()),
        )

    def __str__(self) -> str:
        errors = ", ".join(f"{tag} {count:,}" for tag, count in self.pruning_errors.items())
        return (
            f"Dictionary: coverage {self.coverage:.1%}, {self.tags_per_token:.2f} tags per token, "
            f"pruning accuracy {self.pruning_accuracy:.1%}\nPruning errors: {errors or 'none'}"
        )


@dataclass(frozen=True)
class Comparison:
    """The difference in accuracy between two pipelines on the same gold text, and its significance.

    The test is a paired bootstrap, as in table 2 of Täckström et al. (2013). The attribute names
    are also keys in the JSON form of `Scores`.

    Attributes:
        difference: The accuracy of the evaluated pipeline minus that of the other one, from -1
            to 1. So 0.01 means that the evaluated pipeline is better by one percentage point.
        interval: The low and the high end of a 95% confidence interval for the difference.
        p_value: The two-sided p-value. A small one means that two equally accurate pipelines
            would seldom differ this much.
    """

    difference: float
    interval: tuple[float, float]
    p_value: float

    @classmethod
    def bootstrap(cls, gains: np.ndarray, sizes: np.ndarray, samples: int = 10_000) -> "Comparison":
        """Compare two pipelines by drawing samples of the sentences, with replacement.

        The samples' differences scatter around the observed one. The p-value is the share of them
        that are at least as far from it as it is from zero. The seed is fixed, so the same input
        gives the same result.

        Args:
            gains: [sentences]. How many more words the evaluated pipeline tags correctly than the
                other one. It is negative where the other one is better.
            sizes: [sentences]. The number of scored words.
            samples: The number of samples. The p-value is at least 1 / (samples + 1).
        """
        rng = np.random.default_rng(0)
        observed = gains.sum() / sizes.sum()
        draws = (rng.integers(len(sizes), size=len(sizes)) for _ in range(samples))
        differences = np.array([gains[drawn].sum() / sizes[drawn].sum() for drawn in draws])
        # The 1e-12 makes sure that a tie counts in spite of rounding errors.
        extreme_count = np.sum(np.abs(differences - observed) >= abs(observed) - 1e-12)
        low, high = np.percentile(differences, [2.5, 97.5]).tolist()
        return cls(
            difference=float(observed),
            interval=(low, high),
            p_value=float((extreme_count + 1) / (samples + 1)),
        )

    def __str__(self) -> str:
        low, high = (100 * end for end in self.interval)
        return (
            f"Against the other pipeline: {100 * self.difference:+.2f} points "
            f"(95% interval {low:+.2f} to {high:+.2f}; paired bootstrap, p = {self.p_value:.4f})"
        )


def best_tags_of_classes(gold: Sequence[str], classes: Sequence[str]) -> list[str]:
    """Replace each word's class with the gold tag that the class most often coincides with.

    This is the many-to-one scoring with which Das and Petrov (2011), section 6.3, evaluate their
    unsupervised baselines. Both arguments and the result have one item for each word. Of two
    equally common tags, a class gets the one that it coincides with first.
    """
    tag_of_class: dict[str, str] = {}
    for (name, tag), _ in Counter(zip(classes, gold, strict=True)).most_common():
        tag_of_class.setdefault(name, tag)
    return [tag_of_class[name] for name in classes]

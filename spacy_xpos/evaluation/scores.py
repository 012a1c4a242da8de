"""A pipeline's accuracy against gold tags.

As in UD, a "word" here is one token of the gold text, so every occurrence counts.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from .analyses import Comparison, DictionaryScores
from .lemmas import LemmaScores
from .raw_text import RawScores
from .trees import TreeScores

Pairs = Sequence[tuple[str, str]]  # (gold tag, predicted tag) for each word

_LISTED_ERRORS = 20  # the length of `Scores.errors`, which is meant for a person to read
# A score says little if its interval is wider than that of an estimate made with no gold at all.
# Nor does it if there are so few words that they may all be right by luck.
_WIDEST_INTERVAL = 0.2
_FEWEST_WORDS = 150
# Even two people who tag the same text agree less often than this.
_MOST_CREDIBLE = 0.995


@dataclass(frozen=True)
class Scores:
    """How well a pipeline tags a gold text. `print(scores)` shows the results as a table.

    The pipeline is given the gold tokenization. Punctuation is scored, and words without a gold
    tag are not. Accuracies and other shares run from 0 to 1. All details by tag or by word use
    UD's 17 tags if `accuracy_17` is available, and otherwise the 12 coarse tags.

    Attributes:
        words: The number of scored words. Every occurrence of a word counts.
        accuracy_17: The share of words with the right tag, among UD's 17 tags. It is None if the
            gold text or a pipeline has only the 12 tags.
        accuracy_12: The same share, after both gold and predicted tags are mapped to the 12 tags.
        confusions: The number of words for each pair (gold tag, predicted tag) that occurs,
            including the pairs of equal tags. `per_tag` gives precision and recall from these.
        right: A boolean array that says, for each scored word in order, whether its tag is right.
        many_to_one: Whether each predicted class was first replaced with the gold tag that it most
            often coincides with. This is a lenient way to score unsupervised models.
        dictionary: The `DictionaryScores` of the dictionary that was given for the evaluation, or
            else of the pipeline's own. It is None if there is no dictionary.
        comparison: The `Comparison` with another pipeline, or None if none was given.
        errors: The counts of the 20 most common errors, with the most common first. Each key is
            (word, gold tag, predicted tag).
        raw: The `RawScores` from raw text, or None if they were not asked for. Its `tokens`,
            `sentences`, `words` and `upos` each have a `precision`, a `recall` and an `f1`.
        interval: The 95% confidence interval of the accuracy in the finer tagset, as (low, high),
            for text of which the gold is a random sample. It is None for a single sentence.
        lemmas: The `LemmaScores`, with `words`, `accuracy` and `accuracy_of_words`. It is None
            unless both the gold and the pipeline have lemmas.
        trees: The `TreeScores`, with `words`, `uas` and `las`. It is None unless both have trees.

    Example:
        >>> scores = spacy_xpos.evaluate("tagger", "gold.conllu")
        >>> print(scores.accuracy_17, scores.per_tag["NOUN"]["recall"])
    """

    words: int
    accuracy_17: float | None
    accuracy_12: float
    confusions: dict[tuple[str, str], int]
    right: np.ndarray = field(repr=False, compare=False)
    many_to_one: bool = False
    dictionary: DictionaryScores | None = None
    comparison: Comparison | None = None
    errors: dict[tuple[str, str, str], int] = field(default_factory=dict, repr=False)
    raw: RawScores | None = None
    interval: tuple[float, float] | None = None
    lemmas: LemmaScores | None = None
    trees: TreeScores | None = None

    @classmethod
    def compare(
        cls, fine: Pairs | None, coarse: Pairs, many_to_one: bool, words: Sequence[str] = ()
    ) -> "Scores":
        """Score predicted tags against gold tags.

        Args:
            fine: The pair (gold tag, predicted tag) of each word in the 17 tags, if available.
            coarse: The same pairs in the 12 tags.
            many_to_one: Whether the predicted tags come from many-to-one scoring. This is only
                recorded.
            words: The words themselves. Without them, `errors` is empty.
        """
        finest = fine or coarse
        errors = Counter(
            (word, gold, predicted)
            for word, (gold, predicted) in zip(words, finest, strict=False)
            if gold != predicted
        )
        return cls(
            words=len(finest),
            accuracy_17=float(_is_right(fine).mean()) if fine else None,
            accuracy_12=float(_is_right(coarse).mean()),
            confusions=dict(Counter(finest)),
            right=_is_right(finest),
            many_to_one=many_to_one,
            errors=dict(errors.most_common(_LISTED_ERRORS)),
        )

    @property
    def accuracy(self) -> float:
        """The accuracy in the finer tagset."""
        return self.accuracy_12 if self.accuracy_17 is None else self.accuracy_17

    @property
    def is_conclusive(self) -> bool:
        """Whether the gold is large enough to judge the tagger by, and its score is credible."""
        low, high = self.interval or (0, 1)
        is_enough = self.words >= _FEWEST_WORDS and high - low <= _WIDEST_INTERVAL
        return is_enough and not self.is_too_good

    @property
    def is_too_good(self) -> bool:
        """Whether the gold must be the tagger's own output, or sentences that it has learned."""
        return self.words >= _FEWEST_WORDS and self.accuracy > _MOST_CREDIBLE

    @property
    def per_tag(self) -> dict[str, dict[str, float]]:
        """The "precision", "recall" and number of gold "words" of each tag in the gold text.

        The most common tag is first. A tag that is never predicted has a precision of 0.
        """
        gold_counts: Counter[str] = Counter()
        predicted_counts: Counter[str] = Counter()
        for (gold, predicted), count in self.confusions.items():
            gold_counts[gold] += count
            predicted_counts[predicted] += count
        results: dict[str, dict[str, float]] = {}
        for tag, gold_count in gold_counts.most_common():
            right_count = self.confusions.get((tag, tag), 0)
            results[tag] = {
                "precision": right_count / max(predicted_counts[tag], 1),
                "recall": right_count / gold_count,
                "words": gold_count,
            }
        return results

    def as_json(self) -> dict[str, Any]:
        """Return the scores as plain data, as in `evaluate --output` and a pipeline's metadata.

        "pos_acc" is spaCy's name for the accuracy, and holds the one in the finer tagset.
        `confusions`, `right` and `errors` are left out, and so are "lemmas", "trees" and "raw" if
        they were not measured.
        """
        return {
            "version": 1,
            "words": self.words,
            "pos_acc": self.accuracy,
            "accuracy_17": self.accuracy_17,
            "accuracy_12": self.accuracy_12,
            "interval": self.interval and list(self.interval),
            "many_to_one": self.many_to_one,
            "per_tag": self.per_tag,
            "dictionary": asdict(self.dictionary) if self.dictionary else None,
            "comparison": asdict(self.comparison) if self.comparison else None,
            **({"lemmas": asdict(self.lemmas)} if self.lemmas else {}),
            **({"trees": asdict(self.trees)} if self.trees else {}),
            **({"raw": asdict(self.raw)} if self.raw else {}),
        }

    @property
    def headline(self) -> str:
        """The accuracies in one line: "81.0% on 17 tags, 85.5% on 12 tags (2,000 words)"."""
        fine = "" if self.accuracy_17 is None else f"{self.accuracy_17:.1%} on 17 tags, "
        note = ", many-to-one" if self.many_to_one else ""
        return f"{fine}{self.accuracy_12:.1%} on 12 tags ({self.words:,} words{note})"

    @property
    def margin(self) -> str:
        """The `interval` as a sentence, or else why the gold gives none."""
        if self.is_too_good:
            return (
                "This is too good to be true. The gold is probably the tagger's own output, or it "
                "has learned from these sentences. Measure on others, which a person has checked."
            )
        if not (self.interval and self.is_conclusive):
            return "These are too few sentences to tell how good the tagger is."
        low, high = self.interval
        tags = 12 if self.accuracy_17 is None else 17
        return (
            f"On more text of this kind, expect {low:.1%} to {high:.1%} on {tags} tags (95% sure)."
        )

    def __str__(self) -> str:
        rows = [
            f"{tag:6}{row['precision']:10.1%}{row['recall']:8.1%}{row['words']:8,}"
            for tag, row in self.per_tag.items()
        ]
        analyses = [str(part) for part in (self.margin, self.comparison, self.dictionary) if part]
        analyses += [f"Lemmas: {self.lemmas.headline}."] if self.lemmas else []
        analyses += [f"Trees: {self.trees.headline}."] if self.trees else []
        heading = "Tag    Precision  Recall   Words"
        raw = ["", str(self.raw)] if self.raw else []
        return "\n".join([f"Accuracy: {self.headline}", *analyses, *raw, "", heading, *rows])


def _is_right(pairs: Pairs) -> np.ndarray:
    return np.array([gold == predicted for gold, predicted in pairs])

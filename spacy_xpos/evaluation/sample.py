"""A new tagger's output on a sample of its own text, to judge it by when there are no gold tags.

In shapes, `tokens` and `words` are those of the sample, and K is the size of the tagset.
"""

from dataclasses import dataclass

import numpy as np

from ..constraints.calibration import calibration_for
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..models.chain import Chain
from ..text.corpus import Corpus, sum_rows
from .estimate import estimate, predictors

# The sample has at most about this many tokens: enough for stable means, and quick to tag.
_SAMPLE_TOKENS = 20_000


@dataclass(frozen=True)
class TaggedSample:
    """Sentences from the text of a build, with the tags that the new tagger gives them.

    Attributes:
        model: The tagger.
        text: The sample. Its sentences are spread evenly over the text.
        tags: [tokens]. The tagger's tags, as positions in `model.labels`.
        expected: [words, K]. Each word's calibrated distribution over tags. It is None if the
            types are not calibrated, or if the model has unnamed classes instead of tags.
        uses: The count of each word in the whole corpus, also of words outside this sample. For a
            corpus in several shards, only the words of `Votes.sample` are included.
    """

    model: Chain
    text: Corpus
    tags: np.ndarray
    expected: np.ndarray | None
    uses: np.ndarray

    @classmethod
    def of(
        cls, model: Chain, whole: Corpus, votes: Votes, types: TypeConstraints
    ) -> "TaggedSample":
        """Tag a sample of `whole`, which is the text that `votes` and `types` describe."""
        stride = len(whole.ids) // _SAMPLE_TOKENS + 1
        text = whole.select(np.arange(0, len(whole), stride))
        is_calibrated = types.projected is not None and not model.has_unnamed_classes
        return cls(
            model=model,
            text=text,
            tags=model.predict(text),
            expected=types.expected[text.word_ids_in(whole)] if is_calibrated else None,
            uses=votes.tallies["uses"] if votes.tallies else whole.word_counts(),
        )

    def predictors(self, to_labels: np.ndarray | None = None) -> np.ndarray:
        """Return the inputs of the accuracy estimate. The types must be calibrated.

        To get them for a coarser tagset, pass its `conversion_matrix` [K, coarser tags].
        """
        assert self.expected is not None
        if to_labels is None:
            to_labels = np.eye(self.expected.shape[1])
        tags = to_labels.argmax(axis=1)[self.tags]
        return predictors(self.text, tags, self.expected @ to_labels, self.uses)

    def estimate(self, lang: str) -> list[float] | None:
        """Return [low, high] of the tagger's likely accuracy, or None without calibrated types."""
        if self.expected is None:
            return None
        fitted = calibration_for(lang).estimates[str(len(self.model.labels))]
        return list(estimate(self.predictors(), fitted))

    def likely_tags(self) -> np.ndarray:
        """Return [words, K]: each word's distribution over tags.

        This is the calibrated distribution if there is one. Otherwise it is the mean of the
        tagger's own posteriors over the word's tokens.
        """
        if self.expected is not None:
            return self.expected
        sums = sum_rows(self.text.ids, self.model.marginals(self.text), len(self.text.words))
        return sums / self.text.word_counts()[:, None]

"""A new tagger's work on some of its own text, to judge it by where there is no gold."""

from dataclasses import dataclass

import numpy as np

from ..constraints.calibration import calibration_for
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..models.chain import Chain
from ..text.corpus import Corpus, sum_rows
from .estimate import estimate, predictors

_TOKENS = 20_000


@dataclass(frozen=True)
class TaggedSample:
    model: Chain
    text: Corpus  # an even spread of the sentences
    tags: np.ndarray  # [tokens]
    expected: np.ndarray | None  # [words, K]: calibrated shares, if the method has them
    uses: np.ndarray  # the counts of all the words in the corpus

    @classmethod
    def of(
        cls, model: Chain, whole: Corpus, votes: Votes, types: TypeConstraints
    ) -> "TaggedSample":
        text = whole.select(np.arange(0, len(whole), len(whole.ids) // _TOKENS + 1))
        calibrated = types.projected is not None and not model.has_unnamed_classes
        expected = types.expected[text.positions_in(whole)] if calibrated else None
        uses = votes.tallies["uses"] if votes.tallies else whole.word_counts()
        return cls(model, text, model.predict(text), expected, uses)

    def predictors(self, to_labels: np.ndarray | None = None) -> np.ndarray:
        """`to_labels` [K, fewer] merges tags first."""
        assert self.expected is not None
        merge = np.eye(self.expected.shape[1]) if to_labels is None else to_labels
        return predictors(
            self.text, merge.argmax(axis=1)[self.tags], self.expected @ merge, self.uses
        )

    def estimate(self, lang: str) -> list[float] | None:
        if self.expected is None:
            return None
        fitted = calibration_for(lang).estimates[str(len(self.model.labels))]
        return list(estimate(self.predictors(), fitted))

    def likely_tags(self) -> np.ndarray:
        """[words, K]: the calibrated shares, or else the tagger's own probabilities."""
        if self.expected is not None:
            return self.expected
        sums = sum_rows(self.text.ids, self.model.marginals(self.text), len(self.text.words))
        return sums / self.text.word_counts()[:, None]

"""A new tagger's output on a sample of its own text, to judge it by when there are no gold tags.

In shapes, `tokens` and `words` are those of the sample, and K is the size of the tagset.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..constraints.calibration.shipped import Calibration, calibration_for
from ..constraints.projection import Votes
from ..constraints.types import TypeConstraints
from ..models.chain.model import Chain
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold
from .estimate import Estimator

# The sample has at most about this many tokens: enough for stable means, and quick to tag.
_SAMPLE_TOKENS = 20_000
# A script with no capitals has fewer capitalized words than this, which are quoted from others.
_CAPITALIZED_SHARE = 0.05


class Estimate(NamedTuple):
    """A tagger's likely accuracy, from 0 to 1."""

    low: float
    high: float
    is_tested: bool  # whether the estimate was fitted on taggers like this one


def has_capitals(text: Corpus) -> bool:
    """Return whether a text is in a script that has capitals."""
    return bool(text.word_mask(str.istitle).mean() > _CAPITALIZED_SHARE)


def estimator_name(tagset_size: int, has_user_text: bool) -> str:
    """Return a key of `Calibration.estimates`."""
    return f"{tagset_size} tags" + (", given a sample" if has_user_text else "")


def estimator_of(calibration: Calibration, name: str) -> Estimator:
    """Return the calibration's estimator that has this `estimator_name`."""
    return Estimator(*calibration.estimates[name])


@dataclass(frozen=True)
class TaggedSample:
    """Sentences from the text of a build, with the tags that the new tagger gives them.

    Attributes:
        model: The tagger.
        text: The sample. Its sentences are spread evenly over the text.
        tags: [tokens]. The tagger's tags, as positions in `model.labels`.
        expected: [words, K]. Each word's calibrated distribution over tags. It is None if the
            types are not calibrated, or if the model has unnamed classes instead of tags.
        credible: [words, K]. The same without any of the user's tags that seem to be noise.
        vocabulary: The words of the whole text.
        uses: The count of each word in the whole corpus, also of words outside this sample. For a
            corpus in several shards, only the words of `Votes.sample` are included.
        votes_per_token: The mean weight of a token's votes in the whole text, each capped at 1.
    """

    model: Chain
    text: Corpus
    tags: np.ndarray
    expected: np.ndarray | None
    credible: np.ndarray | None
    vocabulary: list[str]
    uses: np.ndarray
    votes_per_token: float

    @classmethod
    def of(
        cls, model: Chain, whole: Corpus, votes: Votes, types: TypeConstraints
    ) -> "TaggedSample":
        """Tag a sample of `whole`, which is the text that `votes` and `types` describe."""
        stride = len(whole.ids) // _SAMPLE_TOKENS + 1
        text = whole.select(np.arange(0, len(whole), stride))
        is_calibrated = types.projected is not None and not model.has_unnamed_classes
        words = text.word_ids_in(whole)
        credible = types.expected if types.credible is None else types.credible
        return cls(
            model=model,
            text=text,
            tags=model.predict(text),
            expected=types.expected[words] if is_calibrated else None,
            credible=credible[words] if is_calibrated else None,
            vocabulary=whole.words,
            uses=votes.tallies["uses"] if votes.tallies else whole.word_counts(),
            votes_per_token=votes.tags.sum(axis=1).clip(max=1).sum() / max(len(whole.ids), 1),
        )

    def signs(
        self, user_text: Corpus | None = None, to_labels: np.ndarray | None = None
    ) -> np.ndarray:
        """Return the inputs of the accuracy estimate. The types must be calibrated.

        Args:
            user_text: Some of the text that the user means to tag, which adds two signs.
            to_labels: To get the signs for a coarser tagset, its `conversion_matrix`.
        """
        assert self.credible is not None
        if to_labels is None:
            to_labels = np.eye(self.credible.shape[1])
        tags = to_labels.argmax(axis=1)[self.tags]
        tokens = self.uses.sum()
        signs = [
            # How likely the calibration finds the tagger's tags.
            (self.credible @ to_labels)[self.text.ids, tags].mean(),
            # These three tell how many words of a new text will be unknown. The share of tokens
            # whose word occurs once would do for the same kind of text. But a Bible has few such
            # words only because it keeps to a small vocabulary.
            np.sqrt((self.uses == 1).sum() / tokens),
            np.log(len(self.vocabulary)),
            np.log(tokens),
            # How closely the translation follows its source.
            self.votes_per_token,
            # Whether the text has capitals. Without them, names and nouns are easily confused.
            has_capitals(self.text),
        ]
        if user_text is not None:
            known, words = set(map(fold, self.vocabulary)), self.model.in_main_spelling(user_text)
            certainty = (self.model.marginals(user_text) @ to_labels).max(axis=1)
            own_certainty = (self.model.marginals(self.text) @ to_labels).max(axis=1)
            signs += [
                # The share of its tokens whose word is unknown.
                words.word_mask(lambda word: fold(word) not in known)[words.ids].mean(),
                # How much less sure the tagger is of it than of the build's own text.
                own_certainty.mean() - certainty.mean(),
            ]
        return np.array(signs, float)

    def estimate(self, lang: str, user_text: Corpus | None = None) -> Estimate | None:
        """Return the likely accuracy on new text, or None without calibrated types."""
        if self.credible is None:
            return None
        signs = self.signs(user_text)
        name = estimator_name(len(self.model.labels), user_text is not None)
        estimator = estimator_of(calibration_for(lang), name)
        return Estimate(*estimator.bounds(signs), is_tested=estimator.has_seen_the_like(signs))

    def likely_tags(self) -> np.ndarray:
        """Return [words, K]: each word's distribution over tags.

        This is the calibrated distribution if there is one. Otherwise it is the mean of the
        tagger's own posteriors over the word's tokens.
        """
        if self.expected is not None:
            return self.expected
        sums = sum_rows(self.text.ids, self.model.marginals(self.text), len(self.text.words))
        return sums / self.text.word_counts()[:, None]

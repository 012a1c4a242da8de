"""Supervision as one tokens-by-tags array of weights: the central idea of the project.

A tagger is usually trained on one gold tag for each token. We seldom have that. We have tags
projected from a translation, dictionary entries, a few labelled sentences and a speaker's answers.
All of this evidence is put in one form: a row for each token, with a non-negative weight for each
of the K tags. For example:

    What is known about the token        NOUN  VERB  ADJ
    its gold tag is NOUN                 1     0     0
    a dictionary allows NOUN or VERB     1     1     0
    its translation suggests VERB        0.3   1     0.02
    nothing                              1     1     1

A sequence of tags y for a sentence x is a path through the sentence's rows, and the weight of the
path is the product of the weights on it. A learner makes the paths with high weights probable.
For each sentence, the CRF maximizes

    log sum_y p(y | x) * prod_t weights[t, y_t]

and the HMMs do the same with p(x, y). With one-hot rows, this is supervised training. With
constant rows, an HMM is trained without supervision, and a CRF learns nothing. Between the two,
the model decides among the favoured tags from the context and from what it learned elsewhere.
The weights are not probabilities: only the ratios within a row matter.

So learners need not know where the evidence came from. The `constraints` package shapes the array,
and the `models` package learns from it. A new kind of evidence is a new way to shape the array,
and works with every learner.

With weights of 0 and 1, this is the constrained lattice Ŷ(x, ỹ) of Täckström et al. (2013),
sections 2.3 and 3, and the objectives are their equations 1 (HMM) and 2 (CRF). Weights between
those two values, and the emphasis of sentences, are our own. The forward-backward algorithm that
sums over the paths is in `models.numerics.lattice`.
"""

from dataclasses import dataclass, replace

import numpy as np

from .corpus import Corpus
from .lexicon import Lexicon, first_listed
from .tags import allowed_labels
from .word_scores import WordScores

# Added to a token's weights before a speaker's answer masks them. An answered tag that the other
# evidence had ruled out becomes possible again, so no row is left all zero. It is small beside a
# favoured tag's weight of about 1, so the other evidence still ranks the answered tags.
_ANSWER_FLOOR = np.float32(0.01)


@dataclass(frozen=True)
class Lattice:
    """The sentences that a tagger is trained on, with all that is known about their tags.

    Attributes:
        text: The sentences chosen for training.
        weights: float32 [tokens, K], how much the evidence favours each tag of each token. The
            columns follow the labels of the tagset. Every row needs a positive weight.
        pruning: Dictionaries that limit the search space, which is the set of tags that the tagger
            considers at all. The first one that lists a word decides its tags. A weight of 0
            teaches a CRF to avoid a tag. A pruned tag is never considered, in training or in
            tagging, so there is nothing to learn about it.
        emphasis: [sentences], how many times each sentence counts. None means once each.
        word_scores: The calibration's scores for words, also those that the sentences lack.
            The CRF is averaged with it. The other learners do not use it.
    """

    text: Corpus
    weights: np.ndarray
    pruning: tuple[Lexicon, ...] = ()
    emphasis: np.ndarray | None = None
    word_scores: WordScores | None = None

    def search_space(self, labels: tuple[str, ...]) -> np.ndarray:
        """Return which labels `pruning` leaves to each word, as bool [words, K].

        This is the search space Y(x) of Täckström et al., section 3. A word that no dictionary
        lists may have any label.
        """
        return allowed_labels(first_listed(self.pruning, self.text.words), labels)

    def with_labelled(self, text: Corpus, weights: np.ndarray, emphasis: float = 1) -> "Lattice":
        """Return a lattice with labelled sentences added at the end.

        Args:
            text: The labelled sentences.
            weights: [their tokens, K], one-hot where a token has a gold tag.
            emphasis: How many times each of them counts, while each of this lattice's sentences
                counts once. If this lattice has none to outweigh, they count once too.
        """
        labelled_emphasis = emphasis if len(self.text) else 1.0
        return replace(
            self,
            text=Corpus.joined([self.text, text]),
            weights=np.concatenate([self.weights, weights]),
            emphasis=np.repeat([1.0, labelled_emphasis], [len(self.text), len(text)]),
        )

    def labelled(self) -> "Lattice | None":
        """Return the sentences that count more than once, or None if there are none.

        These are the ones that `with_labelled` emphasized. The result has no pruning or emphasis.
        """
        if self.emphasis is None:
            return None
        sentences = np.flatnonzero(self.emphasis > 1)
        if not len(sentences):
            return None
        return Lattice(
            text=self.text.select(sentences),
            weights=self.weights[self.text.tokens_of(sentences)],
        )

    def repeated(self) -> "Lattice":
        """Return a lattice with no `emphasis`, but with each sentence as often as that says.

        This is for the learners that count. An emphasis is rounded, but to no less than 1.
        """
        if self.emphasis is None:
            return self
        times = np.maximum(self.emphasis.round(), 1).astype(int)
        sentences = np.repeat(np.arange(len(self.text)), times)
        weights = self.weights[self.text.tokens_of(sentences)]
        return replace(self, text=self.text.select(sentences), weights=weights, emphasis=None)

    def corrected(self, answers: Lexicon, labels: tuple[str, ...]) -> "Lattice":
        """Return a lattice in which each word that a speaker answered has only the answered tags.

        The other tags of its tokens get a weight of 0, and each such row is scaled to a maximum of
        1. The answers are not added to `pruning`. If they were, the model would get these words
        right without learning, and their affixes would teach it nothing about similar words.
        """
        answer_bits = answers.bits_of(self.text.words)[self.text.ids]
        masked = (self.weights + _ANSWER_FLOOR) * allowed_labels(answer_bits, labels)
        is_answered = answer_bits[:, None] > 0
        weights = np.where(is_answered, masked / masked.max(axis=1, keepdims=True), self.weights)
        return replace(self, weights=weights)

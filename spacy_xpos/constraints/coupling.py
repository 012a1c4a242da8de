"""Coupling token and type constraints into the lattice that a tagger is trained on.

A coupling chooses the training sentences, and gives each of their tokens a weight for each tag.
`HardCoupling` follows Täckström et al. (2013), section 2.3, and its weights are 0 or 1.
`SoftCoupling` and `RatioCoupling` are our own, and replace these with graded weights. Both need
every word to have an allowed tag with `expected` above 0, which `TagDictionary` does not ensure.

In formulas, `votes` is the token's row of the votes [tokens, K], scaled down if it sums to more
than 1. `expected`, `allowed` and `projected` are its word's rows of the `TypeConstraints`. K is
the size of the tagset.
"""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus, first_sentences
from ..text.lattice import Lattice
from ..text.spelling import fold, is_punctuation
from .normalize import cap_row_sums
from .types import PROJECTED_SMOOTHING, TypeConstraints

# Added to the tag prior before dividing by it, so that a very rare tag gets no huge weight.
_PRIOR_SMOOTHING = 0.01
# A word with this many tokens gets the mean of the sharpness for rare words and that for frequent
# ones. It is a tuned value.
_HALF_RARE_COUNT = 20
# Added to a sentence's length when sentences are ranked, which puts very short ones further back.
_LENGTH_SMOOTHING = 2


@dataclass(frozen=True)
class SoftCoupling:
    """A coupling that adds a token's votes to its word's distribution over tags.

        score  = allowed * (votes + type_weight * expected) ** sharpness
        weight = score / the token's highest score + floor

    A tag that is ruled out, where `allowed` is 0, gets no floor. Only sentences that have votes
    are used, and the best by `rank_sentences` are taken first.

    Attributes:
        type_weight: How many votes the word's distribution is worth. Higher values let the word
            overrule a token's own links more often. It must be above 0, or a token without votes
            would have no score.
        sharpness: The exponent of the score. Higher values concentrate the weight on the best
            tag, and 0 leaves only `allowed`.
        floor: Added to the weight of every allowed tag, because any projected tag may be wrong.
            Higher values let the tagger depart from the constraints more easily.
        max_tokens: Sentences are taken until they hold this many tokens. Training time grows
            with it.
        labelled_weight: How many times each of the manifest's `labelled` sentences counts, where
            a projected sentence counts once. Only the CRF uses this.
    """

    type_weight: float = 2.0
    sharpness: float = 1.5
    floor: float = 0.02
    max_tokens: int = 200_000
    labelled_weight: float = 10.0

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        """Return the training sentences and their weights, given votes [tokens, K]."""
        ranking = _only_with_votes(text, votes, rank_sentences(text, votes))
        sentences = first_sentences(text, ranking, self.max_tokens)
        tokens = text.tokens_of(sentences)
        words = text.ids[tokens]
        allowed = types.allowed[words]
        votes = cap_row_sums(votes)[tokens]
        weights = allowed * (votes + self.type_weight * types.expected[words]) ** self.sharpness
        weights /= weights.max(axis=1, keepdims=True)
        return Lattice(text.select(sentences), weights + np.float32(self.floor) * (allowed > 0))


@dataclass(frozen=True)
class RatioCoupling:
    """A coupling for calibrated types, in which votes count by how unusual they are for the word.

    The calibrated distribution `expected` already accounts for the votes that a word usually gets,
    and may have corrected them. Adding a token's votes to it would bring those errors back. So
    the votes are divided by `projected`, their usual shares for the word:

        word factor  = allowed * (expected / prior ** balance) ** the word's sharpness
        token factor = (1 + token_weight * votes / (projected + PROJECTED_SMOOTHING)) ** 2
        score        = word factor * token factor
        weight       = score / the token's highest score + floor

    `prior` is the mean of `expected` over the training tokens. If the types are not calibrated,
    `expected` stands in for `projected`. A tag that is ruled out, where `allowed` is 0, gets no
    floor. The best sentences by `rank_sentences` are taken first.

    Attributes:
        sharpness: The exponent for a rare word. Higher values concentrate the weight on the
            word's most likely tag, and lower ones leave more to the context.
        frequent_sharpness: The exponent for a very frequent word. It can be lower, because each
            of the word's many tokens repeats the same evidence. A word's sharpness moves from
            `sharpness` to this value as its count grows.
        balance: How much of the tag prior is divided out, from 0 (none) to 1 (all). The tagger
            multiplies the weights by a prior of its own, so with 0 a common tag such as NOUN
            would be favoured twice.
        token_weight: How far a token's own votes can move it from its word's distribution. With
            0, all tokens of a word get the same weights.
        floor: Added to the weight of every allowed tag, because any projected tag may be wrong.
            Higher values let the tagger depart from the constraints more easily.
        max_tokens: Sentences are taken until they hold this many tokens. Training time grows
            with it.
        labelled_weight: How many times each of the manifest's `labelled` sentences counts, where
            a projected sentence counts once. Only the CRF uses this.
        unlinked: Whether sentences without votes, such as monolingual text, fill the room that
            is left under `max_tokens`. Their weights come from the type constraints alone. They
            are not used if no sentence has votes.
    """

    sharpness: float = 1.3
    frequent_sharpness: float = 0.7
    balance: float = 0.6
    token_weight: float = 3.0
    floor: float = 0.02
    max_tokens: int = 200_000
    labelled_weight: float = 10.0
    unlinked: bool = True

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        """Return the training sentences and their weights, given votes [tokens, K]."""
        sentences = self._choose_sentences(text, votes)
        tokens = text.tokens_of(sentences)
        words = text.ids[tokens]
        word_factors = self._word_factors(text, words, types)
        weights = word_factors[words] * self._token_factors(votes[tokens], words, types)
        weights /= weights.max(axis=1, keepdims=True)
        weights += self.floor * (types.allowed[words] > 0)
        return Lattice(text.select(sentences), weights.astype(np.float32))

    def _choose_sentences(self, text: Corpus, votes: np.ndarray) -> np.ndarray:
        ranking = rank_sentences(text, votes)
        with_votes = _only_with_votes(text, votes, ranking)
        use_all = self.unlinked and len(with_votes) > 0
        return first_sentences(text, ranking if use_all else with_votes, self.max_tokens)

    def _word_factors(self, text: Corpus, words: np.ndarray, types: TypeConstraints) -> np.ndarray:
        """Return [words, K] for the whole vocabulary, given the word of each training token."""
        prior = types.expected[words].sum(axis=0) / max(len(words), 1) + _PRIOR_SMOOTHING
        counts = text.word_counts()[:, None].astype(np.float32)
        rarity = _HALF_RARE_COUNT / (_HALF_RARE_COUNT + counts)
        sharpness = rarity * self.sharpness + (1 - rarity) * self.frequent_sharpness
        return types.allowed * (types.expected / prior**self.balance) ** sharpness

    def _token_factors(
        self, votes: np.ndarray, words: np.ndarray, types: TypeConstraints
    ) -> np.ndarray:
        """Return [training tokens, K], given the votes and the word of each training token."""
        votes = cap_row_sums(votes)
        projected = types.expected if types.projected is None else types.projected
        return (1 + self.token_weight * votes / (projected[words] + PROJECTED_SMOOTHING)) ** 2


@dataclass(frozen=True)
class HardCoupling:
    """The coupling of Täckström et al. (2013), section 2.3, in which each weight is 0 or 1.

    1. A token whose word is not in the dictionary may have any tag.
    2. Any other token may have the tags that the dictionary licenses.
    3. If a token's projected tag is among these, it becomes the only one. If not, it is ignored.

    The training sentences are a random sample, as in section 4.1.

    Attributes:
        use_tokens: Whether to apply step 3. Without it, only the type constraints are used.
        prune: Whether the tagger searches only the tags that the dictionary licenses, both in
            training and in tagging. Otherwise the dictionary only shapes the weights.
        fill_unlinked: Whether step 3 gives the most common projected tag to the tokens that have
            none. This is for the "Projection" baseline of Das and Petrov (2011), section 6.3.
        max_tokens: Sentences are taken until they hold this many tokens. Training time grows
            with it. The default is the paper's.
        seed: The seed of the random sample.
        labelled_weight: How many times each of the manifest's `labelled` sentences counts, where
            a projected sentence counts once. Only the CRF uses this.
    """

    use_tokens: bool = True
    prune: bool = True
    fill_unlinked: bool = False
    max_tokens: int = 500_000
    seed: int = 0
    labelled_weight: float = 10.0

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        """Return the training sentences and their weights, given votes [tokens, K]."""
        shuffled = np.random.default_rng(self.seed).permutation(len(text))
        sentences = first_sentences(text, shuffled, self.max_tokens)
        tokens = text.tokens_of(sentences)
        weights = (types.allowed[text.ids[tokens]] > 0).astype(np.float32)  # steps 1 and 2
        if self.use_tokens:  # step 3
            has_votes = votes[tokens].any(axis=1)
            most_common_tag = votes.sum(axis=0).argmax()
            projected_tags = np.where(has_votes, votes[tokens].argmax(axis=1), most_common_tag)
            is_licensed = weights[np.arange(len(tokens)), projected_tags] > 0
            is_decided = (has_votes | self.fill_unlinked) & is_licensed
            weights[is_decided] = np.eye(weights.shape[1])[projected_tags[is_decided]]
        pruning = (types.dictionary,) if self.prune and types.dictionary.entries else ()
        return Lattice(text.select(sentences), weights, pruning=pruning)


def rank_sentences(text: Corpus, votes: np.ndarray) -> np.ndarray:
    """Return the numbers of all sentences, with the most useful for training first.

    A sentence's score is `coverage * sqrt(rarity)`. Coverage is its votes [tokens, K] per token,
    without punctuation. Rarity is the mean of `1 / sqrt(count of the folded word)` over its tokens.
    By coverage alone, short sentences of the same few words would fill the sample.
    """
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    sentence_votes = text.sentence_sums(votes.sum(axis=1) * is_word)
    coverage = sentence_votes / (text.sentence_sums(is_word) + _LENGTH_SMOOTHING)
    folded = text.map_words(fold)
    rarity_sums = text.sentence_sums(folded.word_counts()[folded.ids] ** -0.5)
    rarity = rarity_sums / (text.lengths + _LENGTH_SMOOTHING)
    return np.argsort(-coverage * np.sqrt(rarity), kind="stable")


def _only_with_votes(text: Corpus, votes: np.ndarray, sentences: np.ndarray) -> np.ndarray:
    """Return those of the sentences that have a vote outside punctuation, in the same order."""
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    sentence_votes = text.sentence_sums(votes.sum(axis=1) * is_word)
    return sentences[sentence_votes[sentences] > 0]

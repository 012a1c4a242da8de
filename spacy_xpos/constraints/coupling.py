"""Coupling token and type constraints into one lattice."""

from dataclasses import dataclass, replace

import numpy as np

from ..corpus import Corpus, first_sentences
from ..lexicon import Lexicon, first_listed
from ..spelling import fold, is_punctuation
from ..tags import allowed_labels
from .types import TypeConstraints


@dataclass(frozen=True)
class Lattice:
    text: Corpus  # the sentences chosen for training
    weights: np.ndarray  # float32 [tokens, K]: how much each tag is favoured
    pruning: tuple[Lexicon, ...] = ()  # the first of these to list a word limits its tags
    emphasis: np.ndarray | None = None  # [sentences]: how many times each counts, if not once

    def searched(self, labels: tuple[str, ...]) -> np.ndarray:
        """bool [words, K]: the search space, Y(x) in Täckström et al."""
        return allowed_labels(first_listed(self.pruning, self.text.words), labels)

    def with_labelled(self, text: Corpus, weights: np.ndarray, emphasis: float = 1) -> "Lattice":
        """Each of these sentences counts `emphasis` times, if there are others."""
        sizes = len(self.text), len(text)
        return Lattice(
            Corpus.joined([self.text, text]),
            np.concatenate([self.weights, weights]),
            self.pruning,
            np.repeat([1.0, emphasis if sizes[0] else 1.0], sizes),
        )

    def labelled(self) -> "Lattice | None":
        """The sentences that count more than once, if there are any."""
        if self.emphasis is None or not len(chosen := np.flatnonzero(self.emphasis > 1)):
            return None
        return Lattice(self.text.select(chosen), self.weights[self.text.tokens_of(chosen)])

    def corrected(self, answers: Lexicon, labels: tuple[str, ...]) -> "Lattice":
        """Obey a speaker's answers. They do not prune, or their affixes would learn nothing."""
        bits = answers.bits_of(self.text.words)[self.text.ids]
        kept = (self.weights + np.float32(0.01)) * allowed_labels(bits, labels)
        weights = np.where(bits[:, None] > 0, kept / kept.max(axis=1, keepdims=True), self.weights)
        return replace(self, weights=weights)


@dataclass(frozen=True)
class SoftCoupling:
    """weights = floor + allowed * (votes + type_weight * expected) ** sharpness, scaled to 1."""

    type_weight: float = 2.0
    sharpness: float = 1.5
    floor: float = 0.02  # any projected tag may be wrong
    max_tokens: int = 200_000
    labelled_weight: float = 10.0  # a labelled sentence counts as so many projected ones

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        order = _with_votes(text, votes, most_instructive(text, votes))
        chosen = first_sentences(text, order, self.max_tokens)
        tokens = text.tokens_of(chosen)
        words = text.ids[tokens]
        allowed = types.allowed[words]
        votes = votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)
        weights = (
            allowed * (votes[tokens] + self.type_weight * types.expected[words]) ** self.sharpness
        )
        weights /= weights.max(axis=1, keepdims=True)
        return Lattice(text.select(chosen), weights + np.float32(self.floor) * (allowed > 0))


@dataclass(frozen=True)
class RatioCoupling:
    """For calibrated types, which a token's votes change by how far they depart from its word's:

    weights = floor + (expected / prior ** balance) ** sharpness
                      * (1 + token_weight * votes / (projected + 0.1)) ** 2, scaled to 1

    The model multiplies in a prior of its own. Without `balance`, nouns would get theirs twice.
    """

    sharpness: float = 1.3  # for a rare word
    frequent_sharpness: float = 0.7  # a frequent one has many tokens to say it again
    balance: float = 0.6
    token_weight: float = 3.0
    floor: float = 0.02
    max_tokens: int = 200_000
    labelled_weight: float = 10.0
    unlinked: bool = True  # fill up with monolingual sentences, on their types alone

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        order = most_instructive(text, votes)
        linked = _with_votes(text, votes, order)
        chosen = first_sentences(
            text, order if self.unlinked and len(linked) else linked, self.max_tokens
        )
        words, votes = text.ids[tokens := text.tokens_of(chosen)], votes[tokens]
        votes = votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)
        usual = types.expected if types.projected is None else types.projected
        prior = types.expected[words].sum(axis=0) / max(len(words), 1) + 0.01
        rarity = 20 / (20 + text.word_counts()[:, None].astype(np.float32))
        sharpness = rarity * self.sharpness + (1 - rarity) * self.frequent_sharpness
        by_word = types.allowed * (types.expected / prior**self.balance) ** sharpness
        weights = by_word[words] * (1 + self.token_weight * votes / (usual[words] + 0.1)) ** 2
        weights /= weights.max(axis=1, keepdims=True)
        weights += self.floor * (types.allowed[words] > 0)
        return Lattice(text.select(chosen), weights.astype(np.float32))


@dataclass(frozen=True)
class HardCoupling:
    """Section 2.3 of Täckström et al.: a projected tag stands alone if the dictionary licenses
    it, and otherwise the dictionary's tags stand. Sentences are sampled at random.
    """

    use_tokens: bool = True
    prune: bool = True  # search only what the dictionary licenses, in training and in tagging
    fill_unlinked: bool = False  # give them the commonest projected tag: direct projection
    max_tokens: int = 500_000
    seed: int = 0
    labelled_weight: float = 10.0

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        order = np.random.default_rng(self.seed).permutation(len(text))
        chosen = first_sentences(text, order, self.max_tokens)
        tokens = text.tokens_of(chosen)
        weights = (types.allowed[text.ids[tokens]] > 0).astype(np.float32)
        if self.use_tokens:
            linked = votes[tokens].any(axis=1)
            tags = np.where(linked, votes[tokens].argmax(axis=1), votes.sum(axis=0).argmax())
            licensed = weights[np.arange(len(tokens)), tags] > 0
            settled = (linked | self.fill_unlinked) & licensed
            weights[settled] = np.eye(weights.shape[1])[tags[settled]]
        prunes = self.prune and bool(types.dictionary.entries)
        return Lattice(text.select(chosen), weights, (types.dictionary,) if prunes else ())


def most_instructive(text: Corpus, votes: np.ndarray) -> np.ndarray:
    """All sentences, by their share of words with votes and by how rare their words are.

    By votes alone, short sentences of the same few words would fill the sample.
    """
    is_word = ~text.where(is_punctuation)[text.ids]
    coverage = text.sentence_sums(votes.sum(axis=1) * is_word) / (text.sentence_sums(is_word) + 2)
    folded = text.map_words(fold)
    novelty = text.sentence_sums(folded.word_counts()[folded.ids] ** -0.5) / (text.lengths + 2)
    return np.argsort(-coverage * np.sqrt(novelty), kind="stable")


def _with_votes(text: Corpus, votes: np.ndarray, order: np.ndarray) -> np.ndarray:
    is_word = ~text.where(is_punctuation)[text.ids]
    return order[text.sentence_sums(votes.sum(axis=1) * is_word)[order] > 0]

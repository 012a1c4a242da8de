"""Coupling token and type constraints into one lattice."""

from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus, first_sentences
from ..text.lattice import Lattice
from ..text.spelling import fold, is_punctuation
from .types import TypeConstraints


@dataclass(frozen=True)
class SoftCoupling:
    """weights = floor + allowed * (votes + type_weight * expected) ** sharpness, scaled to 1."""

    type_weight: float = 2.0
    sharpness: float = 1.5
    floor: float = 0.02  # any projected tag may be wrong
    max_tokens: int = 200_000
    labelled_weight: float = 10.0  # a labelled sentence counts as so many projected ones

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        order = _with_votes(text, votes, rank_sentences(text, votes))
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
        order = rank_sentences(text, votes)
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


def rank_sentences(text: Corpus, votes: np.ndarray) -> np.ndarray:
    """All sentences, by their share of words with votes and by how rare their words are.

    By votes alone, short sentences of the same few words would fill the sample.
    """
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    coverage = text.sentence_sums(votes.sum(axis=1) * is_word) / (text.sentence_sums(is_word) + 2)
    folded = text.map_words(fold)
    novelty = text.sentence_sums(folded.word_counts()[folded.ids] ** -0.5) / (text.lengths + 2)
    return np.argsort(-coverage * np.sqrt(novelty), kind="stable")


def _with_votes(text: Corpus, votes: np.ndarray, order: np.ndarray) -> np.ndarray:
    is_word = ~text.word_mask(is_punctuation)[text.ids]
    return order[text.sentence_sums(votes.sum(axis=1) * is_word)[order] > 0]

"""Coupling token and type constraints into one lattice."""

from dataclasses import dataclass, replace

import numpy as np

from ..corpus import Corpus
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

    def with_labelled(self, text: Corpus, weights: np.ndarray) -> "Lattice":
        joined = Corpus.from_sentences([*self.text, *text])
        return replace(self, text=joined, weights=np.concatenate([self.weights, weights]))

    def corrected(self, answers: Lexicon, labels: tuple[str, ...]) -> "Lattice":
        """Obey a speaker's answers, here and in tagging."""
        bits = answers.bits_of(self.text.words)[self.text.ids]
        kept = (self.weights + np.float32(0.01)) * allowed_labels(bits, labels)
        weights = np.where(bits[:, None] > 0, kept / kept.max(axis=1, keepdims=True), self.weights)
        return replace(self, weights=weights, pruning=(answers, *self.pruning))


@dataclass(frozen=True)
class SoftCoupling:
    """weights = floor + allowed * (votes + type_weight * expected) ** sharpness, scaled to 1."""

    type_weight: float = 2.0
    sharpness: float = 1.5
    floor: float = 0.02  # any projected tag may be wrong
    max_tokens: int = 200_000

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        chosen = first_sentences(text, _most_instructive(text, votes), self.max_tokens)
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
class HardCoupling:
    """Section 2.3 of Täckström et al.: a projected tag stands alone if the dictionary licenses
    it, and otherwise the dictionary's tags stand. Sentences are sampled at random.
    """

    use_tokens: bool = True
    prune: bool = True  # search only what the dictionary licenses, in training and in tagging
    fill_unlinked: bool = False  # give them the commonest projected tag: direct projection
    max_tokens: int = 500_000
    seed: int = 0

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


def _most_instructive(text: Corpus, votes: np.ndarray) -> np.ndarray:
    """The sentences with votes, by their share of them and by how rare their words are.

    By votes alone, short sentences of the same few words would fill the sample.
    """
    is_word = ~text.where(is_punctuation)[text.ids]
    coverage = text.sentence_sums(votes.sum(axis=1) * is_word) / (text.sentence_sums(is_word) + 2)
    folded = text.map_words(fold)
    novelty = text.sentence_sums(folded.word_counts()[folded.ids] ** -0.5) / (text.lengths + 2)
    order = np.argsort(-coverage * np.sqrt(novelty), kind="stable")
    return order[coverage[order] > 0]


def first_sentences(text: Corpus, order: np.ndarray, max_tokens: int) -> np.ndarray:
    """Sentences from the front of `order`, up to the limit, put back in the order of the text."""
    before = np.cumsum(text.lengths[order]) - text.lengths[order]
    return np.sort(order[before < max_tokens])

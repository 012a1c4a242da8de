"""Coupling token and type constraints into one lattice."""

from dataclasses import dataclass

import numpy as np

from ..corpus import Corpus
from ..spelling import is_punctuation
from .types import TypeConstraints


@dataclass(frozen=True)
class Lattice:
    text: Corpus  # the sentences chosen for training
    weights: np.ndarray  # float32 [tokens, K]


@dataclass(frozen=True)
class SoftCoupling:
    """weights = floor + allowed * (votes + type_weight * expected) ** sharpness, scaled to 1."""

    type_weight: float = 2.0
    sharpness: float = 1.5
    floor: float = 0.03  # any projected tag may be wrong
    max_tokens: int = 200_000  # the sentences with the most votes are taken first

    def __call__(self, text: Corpus, votes: np.ndarray, types: TypeConstraints) -> Lattice:
        is_word = ~text.where(is_punctuation)[text.ids]
        voted = text.sentence_sums(votes.sum(axis=1) * is_word)
        order = np.argsort(-voted / (text.sentence_sums(is_word) + 2), kind="stable")
        chosen = first_sentences(text, order[voted[order] > 0], self.max_tokens)
        tokens = text.tokens_of(chosen)
        words = text.ids[tokens]
        allowed = types.allowed[words]
        weights = (
            votes[tokens] + self.type_weight * types.expected[words]
        ) ** self.sharpness * allowed
        weights /= weights.max(axis=1, keepdims=True)
        return Lattice(text.select(chosen), weights + np.float32(self.floor) * (allowed > 0))


def first_sentences(text: Corpus, order: np.ndarray, max_tokens: int) -> np.ndarray:
    """As many sentences from the front of `order` as fit, put back in the order of the text."""
    before = np.cumsum(text.lengths[order]) - text.lengths[order]
    return np.sort(order[before < max_tokens])

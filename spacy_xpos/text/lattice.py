"""Supervision: a weight for each tag of each token."""

from dataclasses import dataclass, replace

import numpy as np

from .corpus import Corpus
from .lexicon import Lexicon, first_listed
from .tags import allowed_labels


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

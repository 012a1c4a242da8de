"""A supervised trigram tagger after Brants (2000), as a chain whose states are pairs of tags."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.lattice import Lattice
from .chain import NEVER, Chain
from .features import Features, endings

_RARE = 10  # the endings of words seen at most this often stand in for unseen words
_LEAST = 1e-9


@dataclass(frozen=True)
class TntLearner:
    def __call__(self, lattice: Lattice, labels: tuple[str, ...], features: Features) -> Chain:
        """Counts the best tag of each token."""
        text, tags, size = lattice.text, lattice.weights.argmax(axis=1), len(labels)
        features = features.using("endings")
        by_word = sum_rows(text.ids, np.eye(size)[tags], len(text.words))
        names, weights = _emissions(text, by_word)

        # State (a, b) is number a * K + b: tag b after tag a, where a = K starts a sentence.
        before, state_tags = np.divmod(np.arange((size + 1) * size), size)
        log_p = np.log(np.maximum(trigram_probabilities(text, tags, size), _LEAST))
        transitions = np.full((len(before) + 1,) * 2, 10 * NEVER)
        follows = state_tags[:, None] == before
        transitions[:-1, :-1][follows] = log_p[before, state_tags, :size].ravel()
        transitions[-1, size * size : -1] = log_p[size, size, :size]
        transitions[:-1, -1] = log_p[before, state_tags, size]
        return Chain.from_weights(
            labels, features, names, weights, transitions, state_tags, state_tags
        )


def trigram_probabilities(text: Corpus, tags: np.ndarray, size: int) -> np.ndarray:
    """p[a, b, c] of tag c after a and b, where K is the edge: three orders, mixed by deleted
    interpolation. Each trigram votes for the order that predicts it best without it.
    """
    counts = np.zeros((size + 1,) * 3)
    for sentence in np.split(tags, text.offsets[1:-1]):
        padded = np.concatenate([[size, size], sentence, [size]])
        np.add.at(counts, (padded[:-2], padded[1:-1], padded[2:]), 1)
    orders = [counts.sum(axis=(0, 1), keepdims=True), counts.sum(axis=0, keepdims=True), counts]

    def shares(held_out: int) -> np.ndarray:
        return np.stack(
            np.broadcast_arrays(
                *(
                    (n - held_out) / np.maximum(n.sum(2, keepdims=True) - held_out, 1)
                    for n in orders
                )
            )
        )

    votes = np.bincount(shares(1).argmax(axis=0).ravel(), counts.ravel(), 3)
    return np.tensordot(votes / votes.sum(), shares(0), 1)


def _emissions(text: Corpus, by_word: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Weights whose sum over a word's features is log p(tag | word) - log p(tag).

    p(tag | ending) = (its share among rare words + theta * p(tag | shorter ending)) / (1 + theta).
    Each feature holds the step from the one before it, so the longest known ending decides.
    """
    prior = np.maximum(by_word.sum(axis=0) / by_word.sum(), _LEAST)
    theta, described = prior.std(ddof=1), list(map(endings, text.words))
    ending_counts: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(prior)))
    for (*own, _), counts in zip(described, by_word, strict=True):
        for ending in own if counts.sum() <= _RARE else ():
            ending_counts[ending] += counts
    steps, reached = {}, {}
    for (*own, word), counts in zip(described, by_word, strict=True):
        so_far = prior
        for ending in filter(ending_counts.__contains__, own):
            if ending not in reached:
                seen = ending_counts[ending] / ending_counts[ending].sum()
                reached[ending] = np.maximum((seen + theta * so_far) / (1 + theta), _LEAST)
                steps[ending] = np.log(reached[ending] / so_far)
            so_far = reached[ending]
        steps[word] = np.log(np.maximum(counts / counts.sum(), _LEAST**2) / so_far)
    return list(steps), np.array(list(steps.values()))

"""The objective F_alpha of section 4. A map is a table [F, K] whose rows sum to 1."""

from dataclasses import dataclass

import numpy as np

from ..text.tags import TO_COARSE, conversion_matrix
from .statistics import TagStatistics
from .typology import WordOrder

TERMS = ("unigrams", "bigrams", "verb mean", "verb variance", "word order")

# The target's distributions are mixed with this much of a uniform one. Otherwise a language
# that lacks one of the source's tags would be infinitely far from it.
SMOOTHING = 0.02

_ORDERED = {
    "adposition": ("ADP", ("NOUN", "ADJ", "NUM", "PRON", "DET")),  # equation 3
    "demonstrative": ("DET", ("NOUN", "ADJ", "NUM")),  # equation 5
}


@dataclass(frozen=True)
class Profile:
    """A source language."""

    lang: str
    statistics: TagStatistics  # over UD's 17 tags
    word_order: WordOrder


class Objective:
    """weights @ terms + sum(costs * table). `costs` [F, K] carry all evidence about single tags."""

    def __init__(
        self,
        target: TagStatistics,
        source: Profile,
        labels: tuple[str, ...],
        weights: np.ndarray,
        costs: np.ndarray,
        word_order: WordOrder,
    ) -> None:
        self.target, self.weights, self.costs = target, weights, costs
        known = source.statistics.mapped(conversion_matrix(labels))
        self.source_bigrams, self.source_unigrams = known.bigrams, known.shares
        self.is_verb = _among(labels, ("VERB",))[:-1]
        # Corpora differ in their sentence lengths more than languages do in their verbs.
        self.least_verbs = known.shares @ self.is_verb * target.mean.sum()
        spread = (target.covariance.sum() + 1) / (known.covariance.sum() + 1)
        self.most_variance = self.is_verb @ known.covariance @ self.is_verb * spread

        groups, self.thresholds = [], np.zeros(len(_ORDERED) + 1)
        for number, (feature, (marker, nominals)) in enumerate(_ORDERED.items()):
            before = np.outer(_among(labels, (marker,)), _among(labels, nominals))
            sides = {"before": before, "after": before.T}
            side = (dict(source.word_order) | dict(word_order)).get(feature, "")
            groups.append(sides.get(side, 0 * before))
            own = sides.get(source.word_order.get(feature, ""), groups[-1])
            self.thresholds[number] = (own * known.bigrams).sum() if side in sides else 0
        # [3, K + 1, K + 1]: the bigrams under each constraint, which never overlap, and the rest.
        self.groups = np.array([*groups, 1 - sum(groups)])

    def __call__(self, table: np.ndarray) -> float:
        return float(self.weights @ self.terms_of(table) + (self.costs * table).sum())

    def terms_of(self, table: np.ndarray) -> np.ndarray:
        return self.terms_after(self.target.mapped(table))

    def terms_after(self, mapped: TagStatistics) -> np.ndarray:
        verbs = self.is_verb
        return self.terms(mapped.bigrams, mapped.mean @ verbs, verbs @ mapped.covariance @ verbs)

    def terms(self, bigrams: np.ndarray, verbs: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """[..., TERMS] from mapped bigrams [..., K + 1, K + 1] and verbs per sentence [...]."""
        unigrams = bigrams[..., :-1, :].sum(axis=-1)
        unigrams = smoothed(unigrams / unigrams.sum(axis=-1, keepdims=True), 1)
        bigrams = smoothed(bigrams, 2)
        masses, projected = self.project(bigrams)
        return np.stack(
            [
                _divergence(self.source_unigrams, unigrams).sum(axis=-1),
                _divergence(self.source_bigrams, bigrams).sum(axis=(-2, -1)),
                *self.verb_terms(verbs, variance),
                _divergence(projected, masses).sum(axis=-1),
            ],
            axis=-1,
        )

    def verb_terms(self, verbs: np.ndarray, variance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """F_Ev and F_Vv, each as a share of its bound."""
        return (
            np.maximum(self.least_verbs - verbs, 0) / self.least_verbs,
            np.maximum(variance - self.most_variance, 0) / self.most_variance,
        )

    def project(self, bigrams: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mass of each group [..., 3], and that in the nearest r that obeys the constraints.

        That r (equation 4) lifts the groups that fall short to their thresholds, and scales the
        others down alike, which may make another fall short.
        """
        masses = np.tensordot(bigrams, self.groups, ((-2, -1), (1, 2)))
        projected = masses
        for _ in _ORDERED:
            short = projected <= self.thresholds
            left = 1 - (self.thresholds * short).sum(axis=-1, keepdims=True)
            scale = left / (masses * ~short).sum(axis=-1, keepdims=True)
            projected = np.where(short, self.thresholds, masses * scale)
        return masses, projected


def smoothed(distribution: np.ndarray, axes: int) -> np.ndarray:
    return (1 - SMOOTHING) * distribution + SMOOTHING / distribution.shape[-1] ** axes


def _divergence(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first * np.log((first + 1e-300) / (second + 1e-300))


def _among(labels: tuple[str, ...], coarse: tuple[str, ...]) -> np.ndarray:
    """[K + 1]: 1 for each label that falls under one of these coarse tags."""
    return np.array([TO_COARSE[label] in coarse for label in labels] + [False], float)

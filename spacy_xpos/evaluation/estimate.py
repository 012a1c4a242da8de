"""Estimating a tagger's accuracy without gold tags.

The method is our own: a ridge regression from a few signs to the accuracy, fitted on languages that
do have gold tags. A *case* is one tagger whose true accuracy is known. `sample` measures the signs,
and `recipes.calibration` does the fitting.

A weak tagger is harder to judge than a good one. So, with m as the middle of the range,

    its margin on each side = margin + widening * (1 - m)
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize

# The L2 penalty on the weights of the standardized signs. It keeps them stable with few cases.
_RIDGE = 0.5
# The range is made wide enough to hold the true accuracy in this share of the cases, but reaches
# no further than this on each side.
_RANGE_COVERAGE = 0.95
_WIDEST_MARGIN = 0.125
_CEILING = 0.97  # no range goes higher, as even taggers that learn from treebanks seldom do
# A sign is out of range if it is beyond those of all the cases by this share of their spread.
_TOLERANCE = 0.25


class Estimator(NamedTuple):
    """A fitted regression. The order of the fields is stored in the shipped models."""

    weights: np.ndarray  # [signs + 1], with the intercept last
    margin: float
    lowest: np.ndarray  # [signs]: the lowest value of each sign among the cases
    highest: np.ndarray  # [signs]
    widening: float = 0.0

    @classmethod
    def fit(cls, signs: np.ndarray, accuracies: np.ndarray, languages: np.ndarray) -> "Estimator":
        """Fit the regression, and measure its error by holding out one language at a time.

        Args:
            signs: [cases, signs].
            accuracies: [cases]. The true accuracies, from 0 to 1.
            languages: [cases]. The language of each case.
        """
        middles = np.empty(len(signs))
        for lang in np.unique(languages):
            is_held_out = languages == lang
            weights = _ridge_weights(signs[~is_held_out], accuracies[~is_held_out])
            middles[is_held_out] = signs[is_held_out] @ weights[:-1] + weights[-1]
        errors = np.abs(middles - accuracies)
        terms = np.column_stack([np.ones(len(signs)), (1 - middles).clip(1 - _CEILING)])
        usual = optimize.nnls(terms, errors)[0] + [1e-6, 0]
        margin, widening = (usual * np.quantile(errors / (terms @ usual), _RANGE_COVERAGE)).tolist()
        weights = _ridge_weights(signs, accuracies)
        return cls(weights, margin, signs.min(axis=0), signs.max(axis=0), widening)

    def bounds(self, signs: np.ndarray) -> tuple[float, float]:
        """Return the low and the high end of a tagger's likely accuracy, from 0 to 1."""
        middle = signs @ self.weights[:-1] + self.weights[-1]
        margin = min(self.margin + self.widening * max(1 - middle, 1 - _CEILING), _WIDEST_MARGIN)
        low, high = np.clip([middle - margin, middle + margin], 0, _CEILING).round(3)
        return float(low), float(high)

    def has_seen_the_like(self, signs: np.ndarray) -> bool:
        """Return whether the cases include some like this one. If not, `bounds` is a guess."""
        slack = _TOLERANCE * (self.highest - self.lowest)
        return bool(((signs >= self.lowest - slack) & (signs <= self.highest + slack)).all())


def _ridge_weights(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Fit y [cases] to x [cases, n], and return n weights and an intercept with no penalty."""
    mean, spread = x.mean(axis=0), x.std(axis=0) + 1e-6
    scaled = (x - mean) / spread
    gram = scaled.T @ scaled + _RIDGE * np.eye(x.shape[1])
    weights = np.linalg.solve(gram, scaled.T @ (y - y.mean())) / spread
    return np.append(weights, y.mean() - mean @ weights)

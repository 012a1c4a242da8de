"""Estimating a tagger's accuracy without gold tags.

The method is our own: a ridge regression from a few `predictors` to the accuracy, fitted on
languages that do have gold tags. A *case* is one tagger whose true accuracy is known.
`resources.calibration` does the fitting, and stores the result in each `Calibration`.
"""

import numpy as np

from ..text.corpus import Corpus

# The L2 penalty of the regression. It keeps the weights stable when there are few cases. The
# predictors vary little, so a much larger one would give every tagger the same estimate.
_RIDGE = 1e-3
# The estimated range is made wide enough to hold the true accuracy in this share of the cases.
_RANGE_COVERAGE = 0.9


def predictors(
    text: Corpus, predicted: np.ndarray, expected: np.ndarray, uses: np.ndarray
) -> np.ndarray:
    """Return the three inputs of the regression for one tagger.

    Args:
        text: A sample of the text that the tagger was built from.
        predicted: [tokens]. The tagger's tags for the sample, as positions among the K labels.
        expected: [words, K]. The calibrated distribution over tags of each word of the sample.
        uses: The count of each word in the corpus, in any order.

    Returns:
        An array of a 1 for the intercept, the mean calibrated probability of the tagger's tags,
        and the share of tokens whose word occurs only once. The last is the Good-Turing estimate
        of how many tokens of new text will be unknown words.
    """
    mean_probability = expected[text.ids, predicted].mean()
    singleton_share = (uses == 1).sum() / uses.sum()
    return np.array([1, mean_probability, singleton_share], float)


def fit_estimate(cases: np.ndarray, accuracies: np.ndarray, languages: np.ndarray) -> np.ndarray:
    """Fit the regression, and measure its error by holding out one language at a time.

    Args:
        cases: [cases, 3]. The `predictors` of each case.
        accuracies: [cases]. The true accuracies, from 0 to 1.
        languages: [cases]. The language of each case.

    Returns:
        An array of four numbers: the three weights, and then the margin of error. The margin is
        the `_RANGE_COVERAGE` quantile of the absolute errors on held-out languages.
    """
    held_out_estimates = []
    for case, lang in zip(cases, languages, strict=True):
        is_other = languages != lang
        held_out_estimates.append(case @ _ridge_weights(cases[is_other], accuracies[is_other]))
    margin = np.quantile(np.abs(held_out_estimates - accuracies), _RANGE_COVERAGE)
    return np.append(_ridge_weights(cases, accuracies), margin)


def _ridge_weights(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Fit y [cases] to x [cases, n]. The first column is the intercept, which has no penalty."""
    penalty = _RIDGE * np.diag([0] + [1] * (x.shape[1] - 1))
    return np.linalg.lstsq(x.T @ x + penalty, x.T @ y, rcond=None)[0]


def estimate(case: np.ndarray, fitted: np.ndarray) -> tuple[float, float]:
    """Return the low and the high end of a tagger's likely accuracy, from 0 to 1.

    `case` is the tagger's `predictors`, and `fitted` is the result of `fit_estimate`.
    """
    weights, margin = fitted[:-1], fitted[-1]
    low, high = np.clip(case @ weights + np.array([-margin, margin]), 0, 1).round(3)
    return float(low), float(high)

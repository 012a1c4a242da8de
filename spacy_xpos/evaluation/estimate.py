"""Guessing a tagger's accuracy without gold, by a line fitted on languages that have some."""

import numpy as np

from ..text.corpus import Corpus

_RIDGE = 1e-3
_COVERED = 0.9  # the share of cases whose accuracy the range is to hold


def predictors(
    text: Corpus, predicted: np.ndarray, expected: np.ndarray, uses: np.ndarray
) -> np.ndarray:
    """What the accuracy follows: a 1, how likely the tags are, and how much text will be new.

    `predicted` [tokens] are the tagger's tags, `expected` [words, K] the calibrated shares, and
    `uses` the counts of all the words of the whole corpus.
    """
    likely = expected[text.ids, predicted].mean()
    return np.array([1, likely, (uses == 1).sum() / uses.sum()], float)


def fit_estimate(cases: np.ndarray, accuracies: np.ndarray, languages: np.ndarray) -> np.ndarray:
    """The weights of the `predictors` [cases, 3], then the error on held-out languages."""

    def line(chosen: np.ndarray) -> np.ndarray:
        x = cases[chosen]
        penalty = _RIDGE * np.diag([0] + [1] * (x.shape[1] - 1))
        return np.linalg.lstsq(x.T @ x + penalty, x.T @ accuracies[chosen], rcond=None)[0]

    guesses = [row @ line(languages != lang) for row, lang in zip(cases, languages, strict=True)]
    error = np.quantile(np.abs(guesses - accuracies), _COVERED)
    return np.append(line(np.arange(len(cases))), error)


def estimate(found: np.ndarray, fitted: np.ndarray) -> tuple[float, float]:
    low, high = np.clip(found @ fitted[:-1] + np.array([-1, 1]) * fitted[-1], 0, 1).round(3)
    return float(low), float(high)

import numpy as np
import pytest

from spacy_xpos.evaluation.estimate import estimate, fit_estimate


def test_the_estimated_range_holds_nine_new_cases_in_ten():
    rng = np.random.default_rng(0)
    signs = np.column_stack([np.ones(900), rng.random((900, 2))])
    truth = signs @ [0.4, 0.4, -0.1] + rng.normal(0, 0.03, 900)
    fitted = fit_estimate(signs[:300], truth[:300], np.arange(300) // 3)
    low, high = np.array([estimate(row, fitted) for row in signs[300:]]).T
    assert ((low <= truth[300:]) & (truth[300:] <= high)).mean() == pytest.approx(0.9, abs=0.04)

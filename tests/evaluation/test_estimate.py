import numpy as np
import pytest

from spacy_xpos.evaluation.estimate import Estimator


@pytest.fixture
def cases():
    rng = np.random.default_rng(0)
    signs = rng.random((900, 2))
    return signs, 0.4 + signs @ [0.4, -0.1] + rng.normal(0, 0.03, 900)


def test_the_estimated_range_holds_nine_new_cases_in_ten(cases):
    signs, truth = cases
    estimator = Estimator.fit(signs[:300], truth[:300], np.arange(300) // 3)
    low, high = np.array([estimator.bounds(row) for row in signs[300:]]).T
    assert ((low <= truth[300:]) & (truth[300:] <= high)).mean() == pytest.approx(0.95, abs=0.04)


def test_the_estimator_knows_what_it_has_not_seen(cases):
    estimator = Estimator.fit(*cases, np.arange(900) // 30)
    assert estimator.has_seen_the_like(np.array([0.99, 0.01]))
    assert not estimator.has_seen_the_like(np.array([0.5, 2.0]))


def test_the_range_widens_where_the_errors_are_larger_up_to_25_points():
    rng = np.random.default_rng(0)
    signs = rng.uniform(0.3, 0.9, (900, 1))
    truth = signs[:, 0] + rng.normal(0, 0.12 * (1 - signs[:, 0]))
    estimator = Estimator.fit(signs, truth, np.arange(900) // 30)
    widths = [np.ptp(estimator.bounds(np.array([middle]))) for middle in (0.85, 0.6, 0.3)]
    assert widths == pytest.approx([2 * 1.96 * 0.018, 2 * 1.96 * 0.048, 0.25], rel=0.15)

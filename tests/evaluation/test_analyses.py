import numpy as np
import pytest
from scipy import stats

from spacy_xpos.evaluation.analyses import Comparison


def test_the_bootstrap_agrees_with_a_t_test():
    gains = np.random.default_rng(0).normal(0.08, 1, 500)
    expected = stats.ttest_1samp(gains, 0).pvalue
    assert Comparison.bootstrap(gains, np.full(500, 10)).p_value == pytest.approx(
        expected, abs=0.02
    )

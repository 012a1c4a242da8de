import numpy as np
import pytest
from scipy import stats

from spacy_xpos.evaluation.interval import accuracy_interval


@pytest.mark.parametrize("sentences", [5, 15, 100])
def test_it_holds_the_true_accuracy_19_times_in_20_though_errors_come_together(sentences):
    rng = np.random.default_rng(0)
    held = []
    for _ in range(1000):
        sizes = rng.integers(5, 40, sentences)
        low, high = accuracy_interval(rng.binomial(sizes, rng.beta(8, 2, sentences)), sizes)
        held.append(low <= 0.8 <= high)
    assert 0.93 <= np.mean(held) <= 0.99


def test_many_sentences_of_one_word_give_wilsons_interval():
    right = np.arange(2000) < 1700
    wilson = stats.binomtest(1700, 2000).proportion_ci(method="wilson")
    assert accuracy_interval(right, np.ones(2000)) == pytest.approx(wilson, abs=1e-4)


def test_no_errors_are_no_certainty_and_one_sentence_is_no_sample():
    assert accuracy_interval(np.array([9, 9]), np.array([9, 9]))[0] < 0.9
    assert accuracy_interval(np.array([5]), np.array([9])) is None

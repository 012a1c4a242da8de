import json

import numpy as np
import pytest
from scipy import optimize, special
from support import ENGLISH, INDONESIAN, SAMPLE, lines

from spacy_xpos.constraints.calibration import (
    CALIBRATIONS,
    adapt,
    calibration_for,
    shipped_calibrations,
)
from spacy_xpos.evaluation.estimate import estimate, fit_estimate
from spacy_xpos.steps.calibrate import calibrate


def test_no_language_gets_a_calibration_that_saw_its_gold():
    seen = [lang for calibration in shipped_calibrations() for lang in calibration.left_out]
    assert len(seen) == len(set(seen)) > 30
    for code, lang in [
        *zip(seen, seen, strict=True),
        ("swh", "sw"),
        ("deu", "de"),
        ("pt-BR", "pt"),
    ]:
        assert lang in calibration_for(code).left_out
    assert calibration_for("quz").left_out == []


def test_adaptation_reaches_the_minimum_that_scipy_does():
    rng = np.random.default_rng(0)
    inputs, scores, targets = (
        rng.normal(size=(12, 4)),
        rng.normal(size=(12, 3)),
        rng.random((12, 3)),
    )

    def loss(flat):
        logs = special.log_softmax(scores + inputs @ flat.reshape(4, 3), axis=1)
        return flat @ flat / 0.5 - (targets * logs).sum()

    expected = optimize.minimize(loss, np.zeros(12)).x
    np.testing.assert_allclose(adapt(inputs, scores, targets, 0.5).ravel(), expected, atol=1e-3)


def test_the_estimated_range_holds_nine_new_cases_in_ten():
    rng = np.random.default_rng(0)
    signs = np.column_stack([np.ones(900), rng.random((900, 2))])
    truth = signs @ [0.4, 0.4, -0.1] + rng.normal(0, 0.03, 900)
    fitted = fit_estimate(signs[:300], truth[:300], np.arange(300) // 3)
    low, high = np.array([estimate(row, fitted) for row in signs[300:]]).T
    assert ((low <= truth[300:]) & (truth[300:] <= high)).mean() == pytest.approx(0.9, abs=0.04)


def test_a_calibration_is_learned_from_manifests(write, tmp_path):
    """The sample stands in for three languages."""
    write("a", lines(ENGLISH[:80])), write("b", lines(INDONESIAN[:80]))
    job = {"bitexts": [{"source": "a", "target": "b"}], "gold": str(SAMPLE / "test.conllu")}
    paths = [write(f"{x}.yml", json.dumps(job | {"lang": x})).path for x in ("jv", "su", "min")]
    assert "3 jobs in 3 languages" in calibrate(paths, tmp_path, tmp_path / "out.npz", steps=60)
    found = CALIBRATIONS.load(tmp_path / "out.npz")
    assert [calibration.left_out for calibration in found] == [["jv"], ["min"], ["su"], []]
    assert found[0].estimates["17"][0] > 0.1

import numpy as np
from scipy import optimize, special

from spacy_xpos.constraints.calibration import adapt, calibration_for, shipped_calibrations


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

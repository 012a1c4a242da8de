import numba
import numpy as np
import pytest

from spacy_xpos.runtime import simd


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 1e-5), (np.float64, 1e-12)])
def test_vector_arithmetic_matches_numpy(dtype, tolerance):
    def work(rows):
        simd.store(rows, 1, 0, simd.exp(max(simd.load(rows, 0, 0) * 2 - 1, -60)))
        return simd.total(simd.load(rows, 0, 0)), simd.largest(simd.load(rows, 0, 0))

    rows = np.random.default_rng(0).uniform(-35, 35, (2, simd.LANES)).astype(dtype)
    found = numba.njit(work)(rows)
    np.testing.assert_allclose(found, [rows[0].sum(), rows[0].max()], rtol=tolerance)
    np.testing.assert_allclose(rows[1], np.exp(np.maximum(rows[0] * 2 - 1, -60)), rtol=tolerance)

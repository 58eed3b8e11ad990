import numpy as np
import pytest

from numit.arrays import find_row_quantiles


@pytest.mark.parametrize("length", [1, 2, 7, 100])
def test_row_quantiles_are_numpys(length):
    values = np.random.default_rng(0).normal(size=(3, length))
    levels = 0, 0.5, 0.75, 0.9, 1
    expected = np.quantile(values, levels, axis=1, keepdims=True)
    np.testing.assert_allclose(find_row_quantiles(values, *levels), expected, atol=1e-14)

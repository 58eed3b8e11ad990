import numpy as np
import pytest
from helpers import reference, signals
from scipy import stats

import numit


def test_pairwise_phiid_has_the_reference_values():
    known = reference("pairwise_phiid")
    for case in known["cases"]:
        atoms, cell = numit.pairwise_phiid(known["data"], case["tau"]), (case["x"], case["y"])
        assert {k: atoms.parts()[k][cell] for k in case["atoms"]} == pytest.approx(
            case["atoms"], abs=1e-10
        )
        assert atoms.xty[cell] == pytest.approx(atoms.ytx[cell[::-1]])
    np.testing.assert_allclose(sum(atoms.sums().values()), atoms.tmi)
    means = [np.nanmean(np.where(np.eye(5), np.nan, own), axis=1) for own in (atoms.sts, atoms.rtr)]
    np.testing.assert_array_equal(
        atoms.gradient(), stats.rankdata(means[0]) - stats.rankdata(means[1])
    )


def test_sts_is_large_without_any_interaction():
    rng, a, q = np.random.default_rng(0), 0.8, 0.6
    series = rng.multivariate_normal([0, 0], [[1, q], [q, 1]], (4000, 100)).T
    for step in range(1, 100):
        series[:, step] += a * series[:, step - 1]
    epochs = series.transpose(2, 0, 1)[..., 30:]
    alone = numit.pairwise_phiid(epochs, interaction=False)
    assert alone.sts[0, 1] == pytest.approx(-np.log(1 - a * a), abs=0.02)
    expected = -np.log(1 - a * a) + np.log(1 - (a * q) ** 2) / 2
    assert numit.pairwise_phiid(epochs).sts[0, 1] == pytest.approx(expected, abs=0.02)
    assert numit.VarNull(2, n_samples=500, rng=0).normalise(alone).sts[0, 1] > 0.95
    with pytest.raises(numit.InputError, match="index 0 and 2 are copies"):
        numit.pairwise_phiid(epochs[:, [0, 1, 0]])


def test_pairwise_phiid_doubts_a_transposed_table_and_offsets_between_epochs():
    epochs = signals(0, 4, 8, 200, 0.8)
    with pytest.warns(numit.InputWarning, match="200 channels.*transpose"):
        numit.pairwise_phiid(epochs[0].T)
    with pytest.warns(numit.InputWarning, match="Centre each"):
        numit.pairwise_phiid(epochs + 5 * np.arange(4)[:, None, None])

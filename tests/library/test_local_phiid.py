"""ΦID at each sample, and pairs under CCS, against phyid's values."""

import numpy as np
import pytest
from helpers import reference, signals, values
from scipy.signal import lfilter

import numit

LOCAL = [(p["data"], case) for p in reference("local_phiid")["pairs"] for case in p["cases"]]
PAIRWISE = reference("pairwise_ccs")


def close(ours, expected):
    np.testing.assert_allclose(ours, expected, atol=1e-10, rtol=0)


@pytest.mark.parametrize("measure", ["mmi", "ccs"])
@pytest.mark.parametrize(("data", "case"), LOCAL, ids=range(len(LOCAL)))
def test_each_sample_matches_the_reference(data, case, measure):
    atoms, expected = numit.local_phiid(*data, case["tau"], measure), case[measure]
    for name, mean in expected["mean"].items():
        close(getattr(atoms, name).mean(), mean)
        close(getattr(atoms, name)[:10], expected["first_10"][name])
    for name, series in expected.get("local", {}).items():
        close(getattr(atoms, name), series)
    close(atoms.tmi.mean(), case["tmi"])


@pytest.mark.parametrize("case", PAIRWISE["cases"])
def test_all_pairs_match_the_reference(case):
    atoms, apart = (
        numit.pairwise_phiid(PAIRWISE["data"], case["tau"], "ccs"),
        ~np.eye(6, dtype=bool),
    )
    for name in ("rtr", "sts"):
        close(getattr(atoms, name)[apart], np.array(case[name])[apart])


@pytest.mark.parametrize("measure", ["mmi", "ccs"])
def test_the_means_over_epochs_are_the_pairwise_atoms_either_way_round(measure):
    epochs = signals(channels=3, samples=80)
    pairs = numit.pairwise_phiid(epochs, 2, measure)
    for x, y in ((0, 2), (2, 1)):
        local = numit.local_phiid(epochs[:, x], epochs[:, y], 2, measure)
        assert local.sts.shape == (6, 78)
        close(values(local).mean(axis=(1, 2)), values(pairs)[:, x, y])
    close(np.diag(pairs.rtr), np.diag(pairs.tmi))
    ragged = [[epochs[0, row], epochs[1, row, :50]] for row in (0, 1)]
    assert numit.local_phiid(*ragged, measure=measure).sts.shape == (79 + 49,)


def test_independent_slow_channels_have_synergy_only_under_mmi():
    series = lfilter([1], [1, -0.85], np.random.default_rng(0).standard_normal((2, 100_000)))
    assert numit.pairwise_phiid(series).sts[0, 1] == pytest.approx(-np.log(1 - 0.85**2), abs=0.03)
    assert numit.pairwise_phiid(series, measure="ccs").sts[0, 1] == pytest.approx(0, abs=0.01)
    series[1] += np.roll(series[0], 1)
    alone = numit.pairwise_phiid(series, measure="ccs", interaction=False)
    assert (alone.sts[0, 1], alone.rtr[0, 1]) == pytest.approx((0, 0), abs=0.01)


@pytest.mark.parametrize("measure", ["mmi", "ccs"])
def test_an_outlier_gives_no_nan(measure):
    x, y = signals(epochs=1, channels=2, samples=20_000)[0]
    x[500] = y[500] = 1e5
    atoms = numit.local_phiid(x, y, measure=measure)
    assert np.isfinite(values(atoms)).all()
    np.testing.assert_allclose(values(atoms)[:16].sum(axis=0), atoms.tmi, atol=1e-6)


def test_what_cannot_be_done_is_refused():
    x, y = signals(epochs=1, channels=2)[0]
    for arguments, words in (
        ((x, y[1:]), "differ in shape"),
        ((x, 2 * x), "copies"),
        ((x, y, 1, "dep"), "measure"),
    ):
        with pytest.raises(numit.InputError, match=words):
            numit.local_phiid(*arguments)
    with pytest.raises(numit.InputError, match="cannot be normalised"):
        numit.local_phiid(x, y).nmi()
    with pytest.raises(numit.InputError, match="CCS have no null"):
        numit.VarNull(2, n_samples=10).normalise(numit.pairwise_phiid([x, y], measure="ccs"))

"""The curve of independent channels, and the figure that sets the recordings on it."""

import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, signals

import numit
from numit.tables.independent_curve import tabulate_independent_curve

SMALL = {"measures": ["mmi"], "null_model": {"samples": 50}, "progress": False}
SMALL |= {"subsets": {"count": 5, "regions": 4, "epochs": 2}}
SMALL |= {"preprocessing": {"sampling_rate": 200, "axes": ["epoch", "channel", "sample"]}}

pytestmark = pytest.mark.filterwarnings("ignore::numit.InputWarning")


def tabulate(tmis, null):
    quality = pd.DataFrame({"tmi_mean": tmis})
    return tabulate_independent_curve(quality, null, "mmi").query("atom == 'synergy'")


def make_study(keys, **config):
    data = {key: signals(seed, 2, 5, 300) for seed, key in enumerate(keys)}
    return numit.Study.from_recordings(data, **SMALL | config)


def find_lines(axes, marker):
    return [line.get_xydata() for line in axes.lines if line.get_marker() == marker]


def test_ten_channels_have_the_u_of_another_implementation():
    expected = {0.5: 0.99, 2.2: 0.84, 5.1: 0.39, 8.3: 0.46, 14: 0.92, 19: 0.99}
    curve = tabulate([0.5, 19], numit.VarNull(10, n_samples=1000, rng=0))
    found = np.interp(list(expected), curve["tmi"], curve["value"])
    # Three standard errors of a quantile among 1,000 systems.
    assert found == pytest.approx(list(expected.values()), abs=0.047)


def test_the_curve_has_the_order_and_the_split_of_its_null():
    null = numit.VarNull(4, order=2, n_samples=200, split=1, rng=0)
    for point in tabulate([1.0], null).iloc[::25].itertuples():
        assert point.tmi == pytest.approx(-2 * np.log(1 - point.autocorrelation**2))
        # The larger source has three quarters of the TMI, and the rest is synergy.
        below = null.sample(point.tmi).synergy < point.tmi / 4
        assert point.value == pytest.approx(below.mean(), abs=0.011)


@pytest.mark.parametrize("recorded", [[0.01, 2], [2, 29], [np.nan]])
def test_the_curve_spans_the_recordings_and_stays_within_the_null(recorded):
    tmis = tabulate(recorded, numit.VarNull(4, n_samples=20, rng=0))["tmi"]
    assert tmis.min() <= np.nanmin([0.4, *recorded])
    assert np.nanmax([6, *recorded]) <= tmis.max() <= 30


def test_a_fitted_null_gives_another_curve():
    keys = [(subject, condition) for subject in "xyz" for condition in "ab"]
    fitted = {"samples": 50, "coefficients": "baseline"}
    plain, other = (
        make_study(keys, baseline="a", **config).table("independent_curve")
        for config in ({}, {"null_model": fitted})
    )
    assert plain["tmi"].equals(other["tmi"])
    assert (plain["value"] - other["value"]).abs().max() > 0.1


def test_each_recording_lies_at_its_tmi_and_its_primary_quantile():
    keys = [(subject, condition) for subject in "xyz" for condition in "ab"]
    study = make_study(keys, baseline="a", primary={"atom": "unique"})
    means = study.table("subject_means").query("condition == 'b'")
    wide = means.pivot(index="subject", columns=["normalisation", "atom"], values="value")
    expected = np.c_[wide["raw", "tmi"], wide["numit", "unique_x"] + wide["numit", "unique_y"]]
    dots, mean = find_lines(study.figure("tmi_dependence").axes[1], "s")
    np.testing.assert_allclose(dots, expected)
    np.testing.assert_allclose(mean, [expected.mean(axis=0)])


def test_groups_without_pairs_share_a_panel_with_a_parallel_through_the_reference():
    keys = [(group, f"{group}{number}", "rest") for group in ("ill", "well") for number in range(3)]
    figure = make_study(keys, reference_group="well").figure("tmi_dependence")
    _, panel = figure.axes
    assert [text.get_text() for text in figure.legends[0].texts][:2] == ["ill", "well"]
    _, ((tmi, quantile),) = find_lines(panel, "s")
    curve, parallel = find_lines(panel, "None")
    assert np.interp(tmi, *parallel.T) == pytest.approx(quantile)
    assert np.ptp(parallel[:, 1] - curve[:, 1]) < 1e-12


def test_a_released_study_draws_it_without_its_recordings(tmp_path):
    shutil.unpack_archive(ROOT / "tests/stored/5235e4d/small_study.tar.gz", tmp_path, filter="data")
    study = numit.Study.open(tmp_path / "results/small", progress=False)
    overview = study.figure("tmi_dependence").axes[0]
    drawn = [tmi for marker in "os" for tmi, _ in find_lines(overview, marker)[0]]
    stored = study.table("subject_means").query("atom == 'tmi' and measure == 'mmi'")
    assert sorted(drawn) == sorted(stored["value"])

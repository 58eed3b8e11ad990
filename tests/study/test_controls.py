import mne
import numpy as np
import pandas as pd
import pytest
from helpers import random_model, signals
from scipy import optimize, signal

import numit
from numit.calibration.cohorts import Analysis, reading_rates, simulate_cohorts, split_cohorts
from numit.calibration.planted import CHANGES
from numit.calibration.scenarios import PLANT
from numit.controls.noise import matching_share, with_noise
from numit.controls.readings import reading
from numit.controls.spectrum import equal_spectra
from numit.recordings.cleaning.preprocess import preprocess
from numit.summaries.findings import controls_table, findings
from numit.summaries.t_tests import t_tests

HOW = Analysis(subsets=30, margin=0.05, controls=["dynamics", "noise", "spectrum"])


@pytest.mark.parametrize("order", [1, 3])
def test_the_noise_control_is_a_fit_to_really_noisy_signals(order):
    model, rng = random_model(1, 3, order), np.random.default_rng(0)
    data = rng.multivariate_normal(np.zeros(3), model.noise_covariance, (700, 400))
    for step in range(order, len(data)):
        data[step] += sum(data[step - 1 - lag] @ a.T for lag, a in enumerate(model.coefficients))
    data = data[100:].transpose(1, 2, 0)
    noise = rng.standard_normal(data.shape) * data.std(axis=(0, 2), keepdims=True)
    expected = numit.fit_var(data + 0.5 * noise, order, "ols")
    clean = numit.fit_var(data[None], order, "ols")
    found = with_noise(clean, share := matching_share(clean, np.array([expected.tmi])))
    assert share == pytest.approx(0.5**2, rel=0.02)
    assert found.tmi == pytest.approx(expected.tmi, abs=1e-8)
    np.testing.assert_allclose(found.coefficients[0], expected.coefficients, atol=0.02)


@pytest.mark.parametrize("tmi", [1e-4, 1, 13.9])
def test_the_noise_control_of_independent_channels_has_a_closed_form(tmi):
    model = numit.VarModel([[0.9995 * np.eye(4)]], np.eye(4) * [1, 1e6, 1e-6, 3])
    wanted = min(tmi, model.tmi[0])
    pole = optimize.brentq(lambda a: -2 * np.log1p(-a * a) - wanted, 0, 0.99951)
    found = with_noise(model, matching_share(model, np.array([wanted])))
    np.testing.assert_allclose(np.diag(found.coefficients[0, 0]), pole, rtol=1e-6)


@pytest.mark.parametrize("lengths", [[400] * 30, [900, 400, 400, 61, 3, 5000, 2000], [6000]])
def test_the_spectrum_control_gives_the_geometric_mean_and_keeps_the_coherence(lengths):
    first, second = (
        signals(seed, 1, 3, 12_000, memory)[0] for seed, memory in ((0, 0.8), (1, 0.2))
    )
    sides = [np.split(own, np.cumsum(lengths), axis=1)[:-1] for own in (first, 50 * second + 7)]

    def estimates(epochs):
        joined = np.hstack(epochs)
        power = signal.welch(joined, nperseg=16, detrend=False)[1][:, 1:-1]
        coherence = signal.coherence(*joined[:2], nperseg=128)[1][1:].reshape(4, -1).mean(axis=1)
        return power / power.sum(axis=1, keepdims=True), coherence

    before = [
        estimates([e - np.hstack(own).mean(axis=1, keepdims=True) for e in own]) for own in sides
    ]
    common = np.sqrt(before[0][0] * before[1][0])
    for (_, coherence), epochs in zip(before, equal_spectra(*sides), strict=True):
        assert [epoch.shape[1] for epoch in epochs] == lengths
        np.testing.assert_allclose(
            estimates(epochs)[0], common / common.sum(axis=1, keepdims=True), rtol=0.1
        )
        np.testing.assert_allclose(estimates(epochs)[1], coherence, atol=0.05)


@pytest.mark.parametrize(
    ("plain", "controlled", "expected"),
    [
        ((1, 0.5), [(1, 0.01), (2, 0.01)], ("survives", [])),
        ((1, 0.01), [(-1, 0.01), (-2, 0.01)], ("survives", [])),
        ((1, 0.01), [(1, 0.01), (-2, 0.01)], ("not separable", ["b"])),
        ((1, 0.01), [(1, 0.06), (2, np.nan)], ("not separable", ["a", "b"])),
        ((1, 0.06), [(1, 0.01), (2, 0.06)], ("no clear effect", [])),
    ],
)
def test_the_rule(plain, controlled, expected):
    assert reading(plain, dict(zip("ab", controlled, strict=True))) == expected


def test_the_tables_mark_saturation_and_a_control_that_was_not_run():
    key = {
        "group": "g",
        "condition": "b",
        "measure": "mmi",
        "normalisation": "numit",
        "atom": "synergy",
    }
    plain = np.random.default_rng(0).normal(1, 0.1, 8)
    subjects = pd.DataFrame(
        key | {"subject": list("abcdefgh"), "plain": plain, "n_subsets": 9, "subset_error": 0.01}
    )
    both = [
        subjects.assign(control=name, controlled=plain * share)
        for name, share in (("noise", 0.5), ("dynamics", 0.3))
    ]
    controls = controls_table(pd.concat(both), 0.05, 100, 0)
    assert list(controls["share_left"]) == pytest.approx([0.5, 0.3])
    saturation = pd.DataFrame([key | {"condition": "a", "saturated": True}])
    (row,) = findings(t_tests(subjects.assign(value=plain)), controls, saturation, "a").itertuples()
    assert (row.reading, row.saturated, row.effect) == (
        "survives",
        True,
        pytest.approx(plain.mean()),
    )
    assert "not controlled for spectrum" in row.note


@pytest.mark.parametrize("control", ["noise", "spectrum"])
@pytest.mark.parametrize("order", [1, 2])
def test_compare_shows_which_control_accounts_for_a_change(control, order):
    first, second = (signals(seed, 50, memory=0.85) for seed in (0, 0))
    if control == "noise":
        second = second + np.random.default_rng(1).standard_normal(second.shape)
    else:
        second = np.array(PLANT["tilted_spectrum"](list(second), None))
    options = {"n_subsets": 10, "regions": 6, "n_samples": 100, "order": order, "rng": 0}
    table = numit.compare(
        *(numit.read_recording(own, 200) for own in (first, second)),
        measures=["mmi", "dep"],
        **options,
    )
    assert len(table) == 3 * 2 * 3 * 4
    left = table.query(
        "measure == 'mmi' and normalisation == 'nmi' and atom == 'synergy'"
    ).set_index("control")
    assert left["share_left"].abs().idxmin() == control
    assert abs(left["share_left"][control]) < 0.1


def survival(table):
    return reading_rates(table).query("atom == 'synergy' and reading == 'survives'")["rate"].item()


def test_on_real_eeg_noise_does_not_survive_and_coupling_does(real_data):
    assert list(PLANT) == CHANGES
    reading_options = {"exclude": ["EEG A2-A1"], "crop_stop": -2}
    paths = sorted(real_data.glob("eegmat/*_1.edf"))
    rest = [preprocess(numit.read_recording(path, **reading_options)).recording for path in paths]
    null = numit.VarNull(10, n_samples=500, rng=0)
    for change, expected in (("own_proportional_noise", 0), ("own_lagged_coupling", 1)):
        assert survival(split_cohorts(change, range(2), rest, 30, HOW, null, 0)) == expected


def test_in_simulated_cohorts_a_tilt_does_not_survive_and_coupling_does():
    sizes = {"subjects": 12, "regions": 20, "epochs": 20, "samples": 200}
    null = numit.VarNull(10, n_samples=500, rng=0)
    for change, expected in (("rhythmic_tilted_spectrum", 0), ("lagged_coupling", 1)):
        assert survival(simulate_cohorts(change, range(2), sizes, HOW, null, 0)) == expected


def test_compare_checks_recordings_in_memory_against_each_other():
    data = np.hstack(signals(0, 20))
    raw = mne.io.RawArray(data, mne.create_info(len(data), 200, "eeg"), verbose="error")
    options = {"n_subsets": 3, "regions": 4, "n_samples": 50, "epochs": 20, "rng": 0}
    with pytest.raises(numit.InputError, match="the baseline and the condition have conflicting"):
        numit.compare(raw, raw.copy().resample(100), **options)
    with pytest.warns(numit.InputWarning, match="different filters"):
        numit.compare(*(raw.copy().filter(None, f, verbose="error") for f in (40, 80)), **options)
    assert numit.compare(raw, raw.copy().rescale(3), **options)["share_left"].isna().all()

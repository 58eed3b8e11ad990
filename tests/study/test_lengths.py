"""Pooled runs, and recordings of unequal length."""

import numpy as np
import pandas as pd
import pytest
from helpers import fit_models, names, save_npz, signals
from scipy import signal, stats

import numit
from numit.cohort.subject import Run
from numit.recordings.cleaning.drift import describe_drift
from numit.recordings.cleaning.preprocess import preprocess
from numit.settings.resolve import resolve_settings
from numit.stages.count_samples import plan_epoch_use
from numit.stages.fit_var import fit_conditions
from numit.stages.load_epochs import load_conditions
from numit.stages.pieces import Outline
from numit.stages.sample_subsets import Elsewhere, draw_subsets
from numit.tables.remarks import list_remarks

DEFAULTS = resolve_settings({})
SIZES = DEFAULTS["subsets"] | {"count": 4}


def fitted(recordings, elsewhere=(), subject="s", **sizes):
    subsets = draw_subsets(recordings, 0, "g", subject, SIZES | sizes, 1, Elsewhere(elsewhere))
    fits, quality = fit_conditions(recordings, subsets, 1, "ols")
    return subsets, fits.models, quality


def test_pooled_runs_ignore_scale_and_offset_and_no_lag_spans_them(tmp_path):
    first, second = signals(0, 1, samples=150), signals(1, 1, samples=90)
    gains = np.linspace(1, 500, 12)[:, None]
    paths = [
        save_npz(tmp_path / "1.npz", first, 0.5),
        save_npz(tmp_path / "2.npz", second * gains - 7 * gains, 0.5),
    ]
    recordings = load_conditions({"a": list(map(Run, paths))}, DEFAULTS["preprocessing"])
    subsets, models, quality = fitted(recordings)
    runs = [stats.zscore(run[0, subsets.regions[0]], axis=1) for run in (first, second)]
    expected = numit.fit_var(runs, method="ols").coefficients
    np.testing.assert_allclose(models["a"].coefficients[0], expected, atol=1e-9)
    assert (quality["a"]["samples_per_subset"], quality["a"]["note"]) == (
        238,
        ["pooled from 2 runs"],
    )


@pytest.mark.parametrize(
    ("lengths", "whole", "samples", "epochs"),
    [([156], True, 121, 1), ([400] * 60, False, 3990, 10), ([100] * 3, True, 150, 2),
     ([90, 1, 30, 7], True, 60, 3)],
)  # fmt: skip
def test_shortening_gives_the_number_asked_for(lengths, whole, samples, epochs):
    use = plan_epoch_use(np.array(lengths), whole, 50, 1).match_samples(samples, True)
    assert (use.samples, use.epochs) == (pytest.approx(samples), epochs)
    assert (use.lengths <= lengths).all()


def bold(rng, volumes):
    """Band-passed like fMRI, where length matters most."""
    noise = rng.standard_normal((14, volumes + 40)) + 0.7 * rng.standard_normal(volumes + 40)
    data = signal.lfilter(*signal.butter(2, [0.05, 0.5], "band"), noise)[:, 40:]
    return preprocess(numit.Recording(data[None], 0.5, names(14), whole=True))


def test_a_difference_that_cannot_matter_is_left_alone_and_the_key_only_warns():
    rng = np.random.default_rng(0)
    assert fitted({"a": bold(rng, 3000), "b": bold(rng, 2000)})[2]["a"]["note"] == []
    uneven = {"a": bold(rng, 156), "b": bold(rng, 78)}
    for equal, samples, words in (
        (True, 77, "were shortened"),
        (False, 155, "equal_samples` to true"),
    ):
        quality = fitted(uneven, equal_samples=equal)[2]
        assert quality["a"]["samples_per_subset"] == samples
        assert words in " ".join(
            list_remarks(pd.DataFrame(quality.values()).assign(subject="s", group="g"))
        )


@pytest.mark.parametrize("paired", [True, False], ids=["paired", "between groups"])
def test_unequal_lengths_alone_are_rejected_at_the_nominal_rate(paired):
    rng, null = np.random.default_rng(0), numit.VarNull(10, n_samples=300, rng=0)

    def p_value(equal):
        sides = {"long": [], "short": []}
        for number in range(6):
            recordings = {"long": bold(rng, 156), "short": bold(rng, 78)}
            elsewhere = Elsewhere([] if paired else [Outline((78,), True)])
            for subject in [recordings] if paired else [{k: v} for k, v in recordings.items()]:
                sizes = SIZES | {"equal_samples": equal}
                subsets = draw_subsets(subject, 0, "g", str(number), sizes, 1, elsewhere)
                for name, model in fit_models(subject, subsets, "ols").items():
                    sides[name].append(model)
        synergies = []
        for models in sides.values():
            batch = [m.coefficients for m in models], [m.noise_covariance for m in models]
            synergies.append(null.normalise(numit.var_pid(numit.VarModel(*batch))).synergy.mean(1))
        return (stats.ttest_rel if paired else stats.ttest_ind)(*synergies).pvalue

    rejections = sum(p_value(True) < 0.05 for _ in range(80))
    assert stats.binomtest(rejections, 80, 0.05).pvalue > 0.01
    assert sum(p_value(False) < 0.05 for _ in range(10)) >= 8


def test_a_short_steady_scan_is_not_taken_for_one_that_drifts():
    scans = np.array([signals(seed, 1, 8, 100, memory=0.85) for seed in range(100)])
    scans -= scans.mean(axis=-1, keepdims=True)
    assert not any(describe_drift(scan, 0.5) for scan in scans)
    ramp = np.linspace(-5, 5, 100) * scans.std(axis=-1, keepdims=True)
    assert all(describe_drift(scan, 0.5) for scan in scans + ramp)

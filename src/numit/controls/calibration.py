"""How each comparison behaves on many simulated cohorts with a known change."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.arrays import Array
from numit.cohort.planted import SCENARIOS
from numit.cohort.simulate import coupling_matrix, network_loadings, noise_mixing
from numit.controls.control import Pair, controlled_atoms
from numit.controls.dynamics import DYNAMICS
from numit.nulls.var import VarNull
from numit.stages.normalise import differences
from numit.stages.sample_subsets import draw_regions
from numit.streams import stream
from numit.summaries.shares import p_beyond_margin
from numit.var.atoms import var_pid
from numit.var.fit import fit_moments
from numit.var.model import VarModel
from numit.var.subset_moments import subset_moments

_BASELINE = {"gain": 1.0, "sensor_noise": 0.0, "coupling": 0.15, "shared_noise": 0.2}
_SETTLING_SAMPLES = 30


def _subject(scenario: str, sizes: Mapping[str, int], rng: np.random.Generator) -> list[VarModel]:
    """Simulate a VAR(1) in both conditions, and fit the same subsets of each."""
    regions, epochs = sizes["regions"], sizes["epochs"]
    memory = np.diag(rng.uniform(0.6, 0.7) + rng.uniform(-0.03, 0.03, regions))
    links, loadings = coupling_matrix(rng, regions), network_loadings(rng, regions)
    channels = draw_regions(rng, sizes["subsets"], 10, regions)
    every_epoch = np.tile(np.arange(epochs), (len(channels), 1))
    models = []
    for change in ({}, SCENARIOS[scenario]):
        state = {name: value + change.get(name, 0) for name, value in _BASELINE.items()}
        transition = state["gain"] * (memory + state["coupling"] * links)
        signal = rng.standard_normal((_SETTLING_SAMPLES + sizes["samples"], epochs, regions))
        signal = signal @ noise_mixing(loadings, state["shared_noise"]).T
        for step in range(1, len(signal)):
            signal[step] += signal[step - 1] @ transition.T
        if state["sensor_noise"]:
            signal += state["sensor_noise"] * rng.standard_normal(signal.shape)
        recording = list(signal[_SETTLING_SAMPLES:].transpose(1, 2, 0))
        models.append(fit_moments(subset_moments(recording, channels, every_epoch, 1), "lwr"))
    return models


def _cohort(
    scenario: str, sizes: Mapping[str, int], null: VarNull, margin: float, rng: np.random.Generator
) -> list[dict[str, Any]]:
    subjects = [_subject(scenario, sizes, rng) for _ in range(sizes["subjects"])]
    models = [
        VarModel(
            np.concatenate([fit.coefficients for fit in fits]),
            np.concatenate([fit.noise_covariance for fit in fits]),
        )
        for fits in zip(*subjects, strict=True)
    ]
    atoms = [var_pid(model) for model in models]
    changes = {change.normalisation: change for change in differences(atoms[0], atoms[1], null)}
    shrunk = DYNAMICS.equalise(Pair((models[0], models[1])))
    before, after = map(controlled_atoms, atoms, shrunk, [None] * 2)
    changes["matched"] = changes["matched_margin"] = differences(before, after, null)[-1]
    rows = []
    for atom in ("redundancy", "synergy"):
        means: dict[str, Array] = {
            k: v.parts()[atom].reshape(len(subjects), -1).mean(axis=1) for k, v in changes.items()
        }
        for name, values in means.items():
            p_value = p_beyond_margin(values, means["numit"], margin * (name == "matched_margin"))
            rows.append(
                {"comparison": name, "atom": atom, "effect": values.mean(), "p_value": p_value}
            )
    return rows


def simulate_cohorts(
    scenario: str,
    cohorts: Iterable[int],
    sizes: Mapping[str, int],
    null: VarNull,
    margin: float,
    seed: int,
) -> pd.DataFrame:
    """The mean MMI effect and its p-value in each of these cohorts."""
    return pd.DataFrame(
        {"data": "simulated", "scenario": scenario, "cohort": cohort, **row}
        for cohort in cohorts
        for row in _cohort(
            scenario, sizes, null, margin, stream(seed, "calibration", scenario, cohort)
        )
    )


def rejection_rates(cohorts: pd.DataFrame) -> pd.DataFrame:
    """The mean effect, and the share of cohorts with p < 0.05 with its exact 95% interval."""
    rows = []
    keys = ["data", "scenario", "atom", "comparison"]
    for key, own in cohorts.groupby(keys, sort=False):
        rejected = stats.binomtest(int((own["p_value"] < 0.05).sum()), len(own))
        low, high = rejected.proportion_ci()
        rates = {"rejection_rate": rejected.statistic, "ci_low": low, "ci_high": high}
        effect = {"cohorts": len(own), "mean_effect": own["effect"].mean()}
        rows.append(dict(zip(keys, key, strict=True)) | effect | rates)
    return pd.DataFrame(rows)

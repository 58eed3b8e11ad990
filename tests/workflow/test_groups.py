"""The controls between groups, on simulated subjects who were recorded in two places."""

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import save_npz, signals
from running import SMALL, snakemake
from statsmodels.formula.api import ols

import numit

TABLES = "results/small/tables"


def recording(seed, delayed=False, noise=0.0):
    rng = np.random.default_rng([seed, 1])
    data = signals(seed, 8, 6, memory=0.8 + rng.uniform(-0.01, 0.01))
    # Delays between channels change their interaction, and no channel's own spectrum.
    data = np.stack([np.roll(data[:, row], row * delayed, axis=1) for row in range(6)], axis=1)
    return data + noise * data.std(axis=(0, 2), keepdims=True) * rng.standard_normal(data.shape)


def study(folder, groups, conditions, target, **config):
    rows = []
    for seed, (group, number) in enumerate((g, n) for g in groups for n in range(10)):
        for at, (condition, changes) in enumerate(conditions.items()):
            path = f"data/{group}{number}_{condition}.npz"
            save_npz(folder / path, recording(2 * seed + at, **groups[group], **changes))
            rows.append((group, f"{group}{number}", condition, path, 20 + seed % 7))
    columns = ["group", "subject", "condition", "path", "age"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "sheet.csv", index=False)
    config = SMALL | {"recordings": "sheet.csv", "reference_group": "home"} | config
    config["subsets"] = SMALL["subsets"] | {"count": 100, "epochs": 8}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    snakemake(folder, target)
    table = numit.read_table(folder / TABLES / "group_findings.tsv")
    return table.query("atom == 'synergy'").set_index("group")


def test_another_scanners_noise_is_not_separable_and_delays_survive(tmp_path):
    groups = {"home": {}, "noisier": {"noise": 0.4}, "delayed": {"delayed": True}}
    found = study(tmp_path, groups, {"rest": {}}, "study", covariates=["age"])
    assert found["reading"].to_dict() == {"noisier": "not separable", "delayed": "survives"}
    assert "noise" in found["failed_controls"]["noisier"].split(", ")
    page = (tmp_path / "results/small/index.html").read_text()
    assert "so a shared signal or leakage between channels could be the cause" in page
    assert "At equal TMI" not in page

    own = pd.concat(
        map(numit.read_table, tmp_path.glob("results/small/subjects/*/*/*levelled.tsv"))
    )
    wanted = "atom == 'synergy' and normalisation == 'numit' and control == 'spectrum'"
    people = pd.read_csv(tmp_path / "sheet.csv").query("group != 'noisier'")
    people = people.merge(own.query(f"{wanted} and compared_group == 'delayed'")).merge(
        numit.read_table(tmp_path / TABLES / "quality.tsv")
    )
    people["changed"] = (people["group"] == "delayed").astype(int)
    fits = (ols(f"{y} ~ changed + age", people) for y in ("controlled", "mean_correlation"))
    controlled, correlation = (fit.fit(cov_type="HC3", use_t=True) for fit in fits)
    controls = numit.read_table(tmp_path / TABLES / "group_controls.tsv")
    (row,) = controls.query(f"{wanted} and group == 'delayed'").itertuples()
    interval = tuple(controlled.conf_int().loc["changed"])
    assert (row.controlled_low, row.controlled_high) == pytest.approx(interval)
    assert found["correlation_change"]["delayed"] == pytest.approx(correlation.params["changed"])


def test_an_effect_that_noise_only_dims_does_not_differ_between_groups(tmp_path):
    groups, conditions = {"home": {}, "noisier": {"noise": 0.6}}, {"a": {}, "b": {"delayed": True}}
    found = study(tmp_path, groups, conditions, f"{TABLES}/group_findings.tsv")
    assert found["reading"]["noisier"] == "not separable"

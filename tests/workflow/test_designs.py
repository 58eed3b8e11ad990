"""Studies of other designs than one file for each subject and condition."""

import mne
import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import names, signals
from running import SMALL, small_study, snakemake
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.multitest import multipletests

import numit
from numit.controls.readings import READINGS


def test_the_adhd_groups_agree_with_statsmodels_and_scipy(tmp_path, real_data):
    config = SMALL | {"recordings": str(real_data / "adhd/subjects.csv")}
    config |= {"reference_group": "Control", "covariates": ["age", "sex"], "subsets": {"count": 20}}
    config["preprocessing"] = {"sampling_rate": 0.4, "axes": ["channel", "sample"]}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    output = snakemake(tmp_path, "study")
    assert "Figs. 4 to 9 and Tables I to III are left out" in output
    tables = tmp_path / "results/small/tables"
    assert [path.stem for path in tables.parent.glob("figures/group*.png")] == ["group_differences"]
    assert set(numit.read_table(tables / "quality.tsv")["samples_per_subset"]) == {127}
    assert set(numit.read_table(tables / "group_findings.tsv")["reading"]) <= set(READINGS)
    means = numit.read_table(tables / "subject_means.tsv")
    people = pd.read_csv(config["recordings"]).set_index("subject")
    people["tmi"] = means[means.atom == "tmi"].set_index("subject")["value"]
    people["adhd"] = (people.group == "ADHD").astype(int)

    def each_test():
        for row in numit.read_table(tables / "group_tests.tsv").query("atom != 'tmi'").itertuples():
            own = means[(means.atom == row.atom) & (means.normalisation == row.normalisation)]
            yield row, people.assign(y=own.set_index("subject")["value"])

    for row, data in each_test():
        plain, given = (
            ols(f"y ~ adhd + age + sex{more}", data).fit(cov_type="HC3", use_t=True)
            for more in ("", " + tmi")
        )
        assert (row.difference, row.ci_low, row.ci_high, row.p_value) == pytest.approx(
            (plain.params["adhd"], *plain.conf_int().loc["adhd"], plain.pvalues["adhd"])
        )
        assert (row.difference_given_tmi, row.p_given_tmi) == pytest.approx(
            (given.params["adhd"], given.pvalues["adhd"])
        )
    snakemake(tmp_path, "results/small/tables/group_tests.tsv", "--config", "covariates=[]")
    for row, data in each_test():
        welch = stats.ttest_ind(data.y[data.adhd == 1], data.y[data.adhd == 0], equal_var=False)
        assert (row.test, row.p_value) == ("Welch", pytest.approx(welch.pvalue))
    assert "needs pairs" in snakemake(tmp_path, "results/small/tables/t_tests.tsv", fails=True)


def test_runs_that_each_hold_both_conditions(tmp_path):
    events, rows = np.c_[400 * np.arange(6), np.zeros(6, int), [1, 2] * 3], []
    for subject, run in [(subject, run) for subject in (1, 2) for run in (1, 2)]:
        data = signals(subject + 2 * run, channels=6)
        data[1::2] = signals(subject + 2 * run, 3, channels=6, memory=0.3)
        info, name = mne.create_info(names(6), 200, "eeg"), f"{subject}{run}-epo.fif"
        epochs = mne.EpochsArray(data, info, events, event_id={"a": 1, "b": 2}, verbose="error")
        epochs.save(tmp_path / name, verbose="error")
        rows += [f"{subject},{condition},{run},{name}" for condition in "ab"]
    (tmp_path / "sheet.csv").write_text("\n".join(["subject,condition,run,path", *rows]))
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(SMALL | {"recordings": "sheet.csv"}))
    wanted = [f"results/small/tables/{name}.tsv" for name in ("quality", "differences")]
    snakemake(tmp_path, *wanted)
    quality, differences = (numit.read_table(tmp_path / path) for path in wanted)
    assert list(quality["epochs_kept"]) == [6] * 4
    assert (differences.query("atom == 'tmi'")["value"] < -1).all()


def test_further_measures_pairs_and_a_null_from_the_baseline(tmp_path):
    null = {"samples": 100, "coefficients": "baseline"}
    small_study(tmp_path, subjects=4, measures=["broja", "ig"], null_model=null)
    snakemake(tmp_path, "pairs", "results/small/tables/findings.tsv")
    results = tmp_path / "results/small"
    assert set(numit.read_table(results / "tables/findings.tsv")["measure"]) == {"broja", "ig"}
    assert (results / "figures/pairs_matrices.png").exists()

    # The pool holds baseline fits, whose channels remember 0.7 and not 0.5.
    pool = np.load(results / "null/pool.npz")["pool"]
    assert np.einsum("mlii->", pool) / len(pool) / 4 == pytest.approx(0.7, abs=0.06)

    sts = np.array([np.load(path)["sts"] for path in results.glob("subjects/*/*/pairs.npz")], float)
    before, after = np.moveaxis(sts[..., *np.triu_indices(6, 1)], 1, 0)
    tests = numit.read_table(results / "tables/pair_tests.tsv")
    tests = tests.query("level == 'pair' and quantity == 'sts'")
    expected = stats.ttest_rel(after, before).pvalue
    assert list(tests["difference"]) == pytest.approx((after - before).mean(axis=0))
    assert list(tests["p_value"]) == pytest.approx(expected)
    assert list(tests["p_fdr"]) == pytest.approx(multipletests(expected, method="fdr_bh")[1])

"""Pairs under CCS, and O-information, through the workflow."""

import numpy as np
import pytest
from helpers import save_npz, signals
from running import small_study, snakemake
from scipy import stats
from statsmodels.stats.multitest import multipletests

import numit


def test_ccs_pairs_have_equal_lengths_and_o_information_gets_the_same_tests(tmp_path):
    rows = "".join(f"R0{n},{'ab'[n % 2]}\n" for n in range(6))
    (tmp_path / "regions.csv").write_text(f"region,network\n{rows}")
    config = {"regions": "regions.csv", "pairs": {"measure": "ccs"}}
    config |= {"o_information": {"estimator": "gaussian"}}
    small_study(tmp_path, 4, subsets={"count": 20, "regions": 4, "epochs": 6}, **config)
    # So little longer that the main analysis leaves it as it is.
    longer, shorter = signals(0, channels=6, samples=206), signals(1, channels=6, samples=200)
    for condition, data in (("a", longer), ("b", shorter)):
        save_npz(tmp_path / f"data/s0_{condition}.npz", data)
    snakemake(tmp_path, "pairs", "o_information")
    results = tmp_path / "results/small"

    expected = numit.pairwise_phiid([*longer[:5], longer[5, :, :170]], measure="ccs").sts
    stored = np.load(results / "subjects/all/s0/pairs.npz")["sts"][0]
    np.testing.assert_allclose(stored, expected, atol=1e-4)
    networks = numit.read_table(results / "tables/network_tests.tsv")
    assert set(networks["quantity"]) == {"rtr", "sts", "sts_independent", "phi_r"}

    subsets = np.load(results / "subjects/all/s0/subsets.npz")["regions"]
    found = numit.read_table(results / "subjects/all/s0/o_information.tsv").query(
        "condition == 'b'"
    )
    expected = numit.o_information(shorter, "gaussian", subsets=subsets).o_information
    np.testing.assert_allclose(found["o_information"], expected, atol=1e-6)
    points = numit.read_table(results / "tables/o_information_points.tsv")
    tests = numit.read_table(results / "tables/o_information_t_tests.tsv").set_index("atom")
    test = stats.ttest_1samp(points["o_information"], 0)
    assert tests["p_value"]["o_information"] == pytest.approx(test.pvalue)
    agreement = numit.read_table(results / "tables/o_information_agreement.tsv")
    rho = stats.spearmanr(points["synergy"], points["o_information"]).statistic
    assert agreement.query("over == 'subjects'")["rho"].item() == pytest.approx(rho)
    assert len(numit.read_table(results / "tables/o_information_region_effects.tsv")) == 4 * 6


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

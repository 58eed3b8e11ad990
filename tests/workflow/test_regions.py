"""Where in the brain, through the workflow."""

import html

import numpy as np
import pytest
import yaml
from browsing import browse
from helpers import ROOT, save_npz, signals
from running import SMALL, call, small_study, snakemake

import numit
from numit.settings.text import read_config


def test_the_propofol_study_is_built_only_when_asked_for(tmp_path):
    config = {"simulation": {"subjects": {"weaker": 3, "restructured": 0, "both": 0}}, "vary": {}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    assert "results/propofol" not in call(tmp_path, "numit", "run", "--dry-run")
    assert "results/propofol/index.html" in call(tmp_path, "numit", "run", "propofol", "--dry-run")


def test_the_propofol_study_has_its_networks_on_the_page_and_not_in_the_answer(tmp_path):
    config = read_config(ROOT / "config/propofol.yaml") | {"conditions": ["awake", "deep"]}
    del config["doses"]
    config |= {"measures": ["mmi"], "controls": ["dynamics"], "figures": SMALL["figures"]}
    config |= {"subsets": {"count": 20}, "null_model": {"samples": 1000}, "vary": {}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    output = call(tmp_path, "numit", "run", "study")
    assert "within the network" not in output  # No block's synergy exceeds independent channels.
    assert "20 subsets are too few for 55 regions. Set `subsets.count` to 165" in output
    results = tmp_path / "results/propofol"
    tests = numit.read_table(results / "tables/network_tests.tsv").query("condition == 'deep'")
    assert set(tests.groupby("quantity").size()) == {66}
    default = tests.query("network_x == network_y == 'Default'").set_index("quantity")
    assert list(default["difference"][["rtr", "phi_r"]]) == pytest.approx(
        [-0.065, -0.053], abs=1e-3
    )
    # Three standard errors of 5,000 flips.
    assert list(default["p_fwe"][["rtr", "phi_r"]]) == pytest.approx([0.006] * 2, abs=0.0035)
    text = browse(results / "index.html")
    assert "within the network Default" in text[: text.index("Each subject")]
    assert "The controls have not been applied" in text


def test_check_shows_the_nearest_name(tmp_path):
    rows = "".join(f"R0{n},x\n" for n in range(5))
    (tmp_path / "regions.csv").write_text(f"region,network\n{rows}R5,y\n")
    small_study(tmp_path, subjects=2, regions="regions.csv")
    assert "channel 'R05': did you mean 'R5'?" in call(tmp_path, "numit", "check", fails=True)


def test_check_and_the_workflow_both_refuse_the_wrong_order(tmp_path):
    rng = np.random.default_rng(0)
    (tmp_path / "data").mkdir()
    for name in ("s0_a", "s0_b", "s1_a", "s1_b"):
        left = rng.normal(size=(4, 45, 200))
        data = np.hstack([left, left[:, ::-1]]) + rng.normal(size=(4, 90, 200))
        np.savez(tmp_path / f"data/{name}.npz", data=data, sampling_rate=200)
    config = {"regions": "aal90", "preprocessing": {"axes": ["epoch", "channel", "sample"]}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(SMALL | config))
    remedy = "Set `regions: aal90_symmetric`"
    assert remedy in call(tmp_path, "numit", "check", fails=True)
    assert remedy in snakemake(tmp_path, "results/small/tables/regions.tsv", fails=True)


def test_pairs_that_cannot_be_tested_leave_the_main_result_standing(tmp_path):
    small_study(tmp_path, 2, pairs={"on_page": True})
    for condition, seed in (("a", 0), ("b", 1)):
        data, other_names = signals(seed, channels=6, samples=200), list("uvwxyz")
        save_npz(tmp_path / f"data/s2_{condition}.npz", data, channels=other_names)
    call(tmp_path, "numit", "run", "study")
    page = html.unescape((tmp_path / "results/small/index.html").read_text())
    assert "There are no tests of pairs or networks. The subjects share no pair" in page
    assert "There are no effects by region" in page
    assert numit.read_table(tmp_path / "results/small/tables/effects.tsv")["p_value"].notna().all()

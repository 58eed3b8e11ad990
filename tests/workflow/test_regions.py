"""Where in the brain, on real recordings."""

import mne
import numpy as np
import pytest
import yaml
from browsing import browse
from helpers import save_npz
from running import SMALL, call, small_study, snakemake

import numit

PLANTED = ["EEG F3", "EEG P4", "EEG T5"]


def test_the_propofol_study_ends_on_its_finding(tmp_path):
    config = {"measures": ["mmi"], "controls": ["dynamics"], "figures": SMALL["figures"]}
    config |= {"subsets": {"count": 20}, "null_model": {"samples": 1000}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    assert "results/propofol" not in call(tmp_path, "numit", "run", "--dry-run")
    output = call(tmp_path, "numit", "run", "propofol")
    finding = (
        "deep against awake: redundancy (rtr) within the network Default is lower by 0.065 nats"
    )
    assert finding in output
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
    assert finding in text
    assert "The controls have not been applied" in text


def test_noise_in_three_channels_of_real_eeg_is_found_there(tmp_path, real_data):
    rng = np.random.default_rng(0)
    for number, path in enumerate(sorted(real_data.glob("eegmat/*_1.edf"))):
        raw = mne.io.read_raw(path, verbose="error").drop_channels(["EEG A2-A1", "ECG ECG"])
        data = raw.get_data(stop=30_000).reshape(19, 30, -1).swapaxes(0, 1)
        halves = data[::2], data[1::2].copy()
        rows = [raw.ch_names.index(name) for name in PLANTED]
        halves[1][:, rows] += 0.1 * data.std() * rng.standard_normal((15, 3, 1000))
        for condition, half in zip("ab", halves, strict=True):
            save_npz(tmp_path / f"data/s{number}_{condition}.npz", half, 500, raw.ch_names)
    config = SMALL | {"subsets": {"count": 200, "epochs": 15}, "null_model": {"samples": 500}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    call(tmp_path, "numit", "run", "results/small/figures/regions_effects.png")
    tables = tmp_path / "results/small/tables"
    assert set(numit.read_table(tables / "regions.tsv")["space"]) == {"scalp"}
    effects = numit.read_table(tables / "region_effects.tsv")
    effects = effects.query("normalisation == 'numit'")
    # Noise lowers synergy and raises redundancy. The other channels are pushed the opposite way.
    assert set(effects.query("atom == 'synergy'").nsmallest(3, "effect")["region"]) == set(PLANTED)
    raised = effects.query("atom == 'redundancy' and effect > 0 and p_fwe < 0.05")
    assert set(raised["region"]) == set(PLANTED)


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

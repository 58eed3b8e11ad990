"""What is undefined for a subset, a control or a pair is left out and counted, and no more."""

import warnings

import numpy as np
import pytest
from helpers import names, read_each_subject, save_npz, signals
from running import SMALL

import numit
from numit.cli.check import check_study
from numit.controls.control import Change
from numit.controls.known import CONTROLS
from numit.recordings.cleaning.preprocess import preprocess
from numit.stages.compare_controlled import average_controlled
from numit.stages.fit_subsets import SUBSETS_TRIED
from numit.stages.fit_var import fit_conditions
from numit.stages.normalise import compute_three_forms
from numit.stages.sample_subsets import draw_regions, draw_subsets
from numit.streams import make_stream

CHANNELS, SUBSETS = 20, 250
pytestmark = pytest.mark.filterwarnings("ignore::numit.InputWarning")


def find_late_pair(subject):
    """Two channels that this subject's subsets first hold together after those that are tried."""
    drawn = np.sort(draw_regions(make_stream(0, "regions", "all", subject), SUBSETS, 2, CHANNELS))
    pairs = list(map(tuple, drawn))
    pair = next(pair for pair in pairs if pair not in pairs[:SUBSETS_TRIED])
    return pair, [number for number, other in enumerate(pairs) if other == pair]


def delay_channel(data, first, second):
    data[:, second] = np.roll(data[:, first], 1, axis=-1)
    return data


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """In one recording, a channel repeats another a sample later."""
    folder = tmp_path_factory.mktemp("undefined")
    for number, (subject, condition) in enumerate((f"s{n}", c) for n in range(3) for c in "ab"):
        data = signals(number, epochs=4, channels=CHANNELS, samples=200)
        if (subject, condition) == ("s1", "b"):
            data = delay_channel(data, *find_late_pair("s1")[0])
        save_npz(folder / f"data/{subject}_{condition}.npz", data)
    rows = "".join(f"{name},all\n" for name in names(CHANNELS))
    (folder / "regions.csv").write_text(f"region,network\n{rows}")
    return folder


@pytest.fixture(scope="module")
def study(folder):
    config = SMALL | {
        "recordings": str(folder / SMALL["recordings"]),
        "regions": str(folder / "regions.csv"),
        "subsets": {"count": SUBSETS, "regions": 2, "epochs": 4},
        "var": {"method": "ols"},
    }
    assert check_study(config, [], workers=1).problems == []
    return numit.Study(config)


@pytest.mark.xdist_group("undefined")
def test_a_subset_without_a_model_is_empty_in_every_condition_and_counted(study):
    lost = find_late_pair("s1")[1]
    raw = read_each_subject(study, "mmi_raw.tsv")[1]
    assert raw["subset"][raw["synergy"].isna()].tolist() == lost * 2
    means = study.table("subject_means")
    row = means.query("subject == 's1' and condition == 'a' and atom == 'tmi'").iloc[0]
    assert row["n_subsets"] == SUBSETS - len(lost)
    assert row["note"].startswith(f"{len(lost)} of {SUBSETS} subsets are undefined")
    assert row["value"] == pytest.approx(raw.query("condition == 'a'")["tmi"].dropna().mean())
    for name in ("effects", "region_effects"):
        assert study.table(name).query("atom == 'synergy'")["p_value"].notna().all()
    assert f"For s1, {row['note']}." in study._repr_html_()


@pytest.mark.xdist_group("undefined")
def test_an_undefined_pair_is_left_out_of_everyones_means(study):
    each = study.table("pair_tests").query("quantity == 'rtr' and level == 'pair'")
    (empty,) = each[each["p_value"].isna()].itertuples()
    assert (empty.region_x, empty.region_y) == tuple(names(20)[n] for n in find_late_pair("s1")[0])
    assert "undefined for some subjects" in empty.note
    (block,) = study.table("network_tests")[:1].itertuples()
    assert block.n_pairs == len(each) - 1
    assert block.mean_reference == pytest.approx(each.drop(empty.Index)["mean_reference"].mean())
    assert "1 pair(s) are left out of every mean" in study._repr_html_()


def test_a_fault_among_the_subsets_that_are_tried_refuses_the_recording():
    data = delay_channel(signals(channels=4), 0, 1)
    recordings = {"a": preprocess(numit.read_recording(data, 200))}
    sizes = {"count": 200, "regions": 2, "epochs": 4, "equal_samples": True}
    with pytest.raises(
        numit.InputError, match=r"without error.* \d+ of 100 subsets.* '#1', '#2'\.$"
    ):
        fit_conditions(recordings, draw_subsets(recordings, 0, "g", "s", sizes), 1, "ols")


def test_a_control_that_fails_in_a_subset_leaves_it_out_of_both_means():
    model = numit.VarModel([[np.eye(2) * radius] for radius in (0.4, 0.6, 0.8)], np.eye(2))
    plain, null = numit.var_pid(model), numit.VarNull(2, n_samples=50, rng=0)
    unstable_last = Change(np.array([0, 2]), {"amounts": np.array([0.5, 2.0])})
    controlled = CONTROLS["dynamics"].decompose_changed(model, plain, unstable_last, 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        forms = (compute_three_forms(atoms, null) for atoms in (plain, controlled))
        raw, *_ = average_controlled({"subject": "s1"}, "dynamics", *forms)
    information = -np.log(1 - np.array([0.2, 0.4, 0.6]) ** 2) / 2
    assert (raw["atom"], raw["n_subsets"], raw["n_undefined"]) == ("redundancy", 2, 1)
    assert raw["plain"] == pytest.approx(information[[1, 2]].mean())
    assert raw["controlled"] == pytest.approx(information[[0, 2]].mean())
    assert "undefined in 1 of 3 subsets" in str(caught[0].message)

"""How a recording was cut is no effect."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from helpers import fit_models, save_npz, signals
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import numit
from numit.recordings.cleaning.pooling import pool_runs
from numit.recordings.cleaning.preprocess import preprocess
from numit.stages.count_samples import plan_equal_uses
from numit.stages.fit_var import fit_conditions
from numit.stages.pieces import Outline, find_common_layout, place_pieces
from numit.stages.sample_subsets import Elsewhere, draw_subsets, load_subsets, save_subsets
from numit.tables.remarks import list_remarks

SIZES = {"count": 20, "regions": 10, "epochs": 50, "equal_samples": True}
NULL = numit.VarNull(10, n_samples=500, rng=0)


def scan(*runs):
    read = (numit.read_recording(run, 0.5, axes=["channel", "sample"]) for run in runs)
    return pool_runs(list(map(preprocess, read)))


@given(st.lists(st.lists(st.integers(2, 90), min_size=1, max_size=8), min_size=2, max_size=4))
def test_every_recording_supplies_the_layout_without_overlap(recordings):
    outlines = [Outline(tuple(lengths), True) for lengths in recordings]
    layout = find_common_layout(outlines, 1)
    for outline in outlines if layout else ():
        places = place_pieces(outline, layout, repeat=False)
        assert sorted(places[:, 2]) == sorted(layout)
        used = Counter((at, start + n) for at, start, length in places for n in range(length))
        assert set(used.values()) == {1}
        assert all(sample < outline.lengths[at] for at, sample in used)


@pytest.mark.parametrize(
    ("first", "second", "lengths"),
    [
        (Outline((21, 21, 21), True, 3), Outline((159, 159), True, 2), [21] * 3),
        (Outline((150, 50), True, 2), Outline((100, 100), True, 2), [50, 50, 100]),
        (Outline((200,), True), Outline((60, 3, 41, 90), True), [41, 60, 90]),
        (Outline((40, 40), True, centred=True), Outline((40, 40), True), [40, 40]),
        (Outline((400,) * 30, False), Outline((200,) * 60, False), [200] * 60),
        (Outline((150, 150), True, 2), Outline((148, 150), True, 2), None),
        (Outline((156,), True), Outline((128,), True), None),
        (Outline((400,) * 90, False), Outline((401,) * 30, False), None),
    ],
)
def test_only_unlike_recordings_are_cut(first, second, lengths):
    for use in plan_equal_uses([first, second], (), SIZES, 1):
        assert (None if use.places is None else sorted(use.lengths)) == lengths


def test_short_runs_and_the_long_one_that_they_came_from_give_the_same_models(tmp_path):
    long = signals(0, 1, samples=200, memory=0.85)[0]
    runs = np.array([long[:, start : start + 22] for start in (0, 36, 72, 108)])
    recordings = {"runs": scan(*runs), "long": scan(long)}
    save_subsets(tmp_path / "s.npz", draw_subsets(recordings, 0, "g", "s", SIZES))
    subsets = load_subsets(tmp_path / "s.npz")
    fits, quality = fit_conditions(recordings, subsets, 1, "ols")
    models = fits.models
    pieces = stats.zscore(runs[:, subsets.regions[0]], axis=2)
    for model in models.values():
        assert model.tmi[0] == pytest.approx(numit.fit_var(pieces, method="ols").tmi)
    assert "4 piece(s) of 22 samples" in quality["long"]["note"][0]
    assert "88 of its 200 samples" in quality["long"]["note"][0]


def test_too_little_in_like_pieces_names_the_recording():
    broken = Outline((3,) * 40, True, source="moved.tsv")
    with pytest.raises(numit.InputError, match=r"moved.tsv is so broken up.*exclude_subjects"):
        plan_equal_uses([Outline((200,), True)], [broken], SIZES, 1)


def test_scaling_the_pieces_does_not_hide_dependent_channels():
    mixed = np.random.default_rng(0).normal(size=(12, 8)) @ signals(0, 1, 8, 200)[0]
    gapped = mixed.copy()
    gapped[:, 90] = np.nan
    recordings = {"a": scan(mixed), "b": scan(gapped)}
    with pytest.raises(numit.InputError, match="rank of 8"):
        fit_conditions(recordings, draw_subsets(recordings, 0, "g", "s", SIZES), 1, "ols")


@pytest.fixture(scope="module")
def long_and_cut(real_data):
    """The runs are spread over the scan, and so are other samples than those of its pieces."""
    scans = {}
    for path in sorted(real_data.glob("propofol/sub-*.tsv")):
        long = numit.read_recording(path, 0.5, axes=["sample", "channel"]).epochs[0]
        runs = (long[:, start : start + 22] for start in (5, 65, 125, 185))
        scans[path] = {"long": scan(long), "runs": scan(*runs)}
    return scans


@pytest.mark.xdist_group("pieces")
@pytest.mark.parametrize("paired", [True, False], ids=["paired", "between groups"])
def test_real_scans_as_short_runs_and_as_a_long_one_do_not_differ(long_and_cut, paired):
    effects = {True: [], False: []}
    for (path, both), equal in product(long_and_cut.items(), effects):
        sizes, models = SIZES | {"equal_samples": equal}, {}
        for recordings in [both] if paired else [{name: data} for name, data in both.items()]:
            others = [] if paired else list(map(Outline.from_prepared, both.values()))
            subsets = draw_subsets(
                recordings, 0, "".join(recordings), path.stem, sizes, 1, Elsewhere(others)
            )
            models |= fit_models(recordings, subsets, "lwr")
        long, runs = (NULL.normalise(numit.var_pid(m)).synergy.mean() for m in models.values())
        effects[equal].append(runs - long)
    assert abs(np.mean(effects[True])) < 0.02 < abs(np.mean(effects[False]))


@pytest.mark.parametrize("design", ["pairs", "groups"])
def test_the_remark_names_the_recording_that_is_most_broken_up(tmp_path, design):
    """Another has more runs, and all that are compared keep equally many samples."""
    runs = {"s1b": [60, 60, 60, 20, 20], "s2b": [40, 40, 30, 30]}
    rows = ["group,subject,condition,run,path"]
    for seed, (subject, side) in enumerate(product(("s0", "s1", "s2"), "ab")):
        labels = f"all,{subject},{side}" if design == "pairs" else f"{side},{subject}{side},rest"
        for run, length in enumerate(runs.get(subject + side, [300])):
            name = f"{subject}{side}{run}.npz"
            save_npz(tmp_path / name, signals(10 * seed + run, 1, samples=length), 0.5)
            rows.append(f"{labels},{run},{name}")
    (tmp_path / "sheet.csv").write_text("\n".join(rows))
    config = {"baseline" if design == "pairs" else "reference_group": "a", "subsets": SIZES}
    config |= {"recordings": str(tmp_path / "sheet.csv"), "accept": ["short_recording"]}
    remarks = list_remarks(numit.Study(config).table("quality"))
    (message,) = (remark for remark in remarks if "broken up" in remark)
    assert f"The most broken up is {tmp_path / 's2b0.npz'}" in message


def test_short_runs_that_share_a_dependence_are_still_refused():
    runs = signals(0, 8, 6, 22)
    runs -= runs.mean(axis=1, keepdims=True)
    recordings = {"runs": scan(*runs)}
    subsets = draw_subsets(recordings, 0, "", "", SIZES | {"regions": 6}, 1)
    with pytest.raises(numit.InputError, match="depend on each other"):
        fit_conditions(recordings, subsets, 1, "lwr")

"""`numit init` lists only recordings, and guesses only what their names decide."""

import csv
from pathlib import Path

import nibabel
import numpy as np
import pytest
from scipy.io import savemat

from numit import read_recording
from numit.cli.main import main
from numit.cohort.guess import UNDECIDED, guess_roles
from numit.settings.resolve import resolve_settings
from numit.settings.text import read_config

SIGNALS = np.random.default_rng(0).normal(size=(60, 8))


@pytest.fixture(autouse=True)
def _work_beside_the_scans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scans").mkdir()


def draft_rows(source="scans"):
    assert main(["init", "--recordings", source]) == 0
    return list(csv.DictReader(Path("recordings.csv").read_text().splitlines()))


def guess_last(form, *choices):
    names = [form.format(a, b, n=n) for n in (1, 2, 3) for a in choices[0] for b in choices[-1]]
    roles = guess_roles(list(dict.fromkeys(names)))
    return {role: cells[-1] for role, cells in roles.items()}


@pytest.mark.parametrize(
    ("form", "parts", "subject", "condition"),
    [
        ("S00{n}/S00{n}R0{}", "12", "S003", "R02"),
        ("S00{n}R0{}", "123456", "S003", "R06"),
        ("P{n}/p{n}{}", "ab", "P3", "b"),
        ("P{n}{}", ("rest", "task"), "P3", "task"),
        ("day{}/P{n}", "12345", "P3", "day5"),
        ("P{n}_{}", ("control", "drug"), "P3", "drug"),
        ("sub{n}/take{n}{}", "12", "sub3", ""),
    ],
)
def test_the_files_of_one_person_have_one_subject(form, parts, subject, condition):
    assert guess_last(form, parts) == {"subject": subject, "condition": condition}


@pytest.mark.parametrize("kinds", [("H", "MDD"), ("young", "old"), ("site1", "site2"), "MF"])
def test_kinds_of_people_numbered_alike_are_not_paired(kinds):
    expected = {"group": kinds[1], "subject": f"{kinds[1]}_S3", "condition": "EO"}
    assert guess_last("{} S{n} {}", kinds, ("EC", "EO")) == expected


@pytest.mark.parametrize(
    ("form", "parts"),
    [
        ("{}/S{n}", ("dancers", "singers")),
        ("{}_0{n}", "AB"),
        ("{}/S{n}", ("control", "ketamine")),
        ("S{n}_{}", ("control", "tinnitus")),
        ("S{n}_{}", ("HC", "on", "off")),
    ],
)
def test_what_may_be_people_or_conditions_leaves_the_subject_empty(form, parts):
    assert guess_last(form, parts) == {"subject": "", UNDECIDED: parts[-1]}


def test_the_user_is_told_what_is_undecided(capsys):
    for name in ("A_1", "A_2", "A_3", "B_1", "B_2", "B_3"):
        Path(f"scans/{name}.edf").touch()
    assert draft_rows()[0] == {"subject": "", "condition": "", "path": "scans/A_1.edf"}
    assert "do not show whether 'A', 'B' are people" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("ending", "side_name", "text"),
    [
        (".edf", "{}-Hypnogram.edf", ""),
        (".edf", "{}_scorer.edf", " " * 252 + "1   EDF Annotations "),
        (".fif", "{}-trans.fif", ""),
        (".txt", "rp_{}.txt", ""),
        (".txt", "{}_night.txt", "0\n1\n2\n2\n"),
        (".txt", "{}_motion.txt", "1 2 3 4 5 6\n" * 5),
        (".tsv", "{}_desc-confounds_timeseries.tsv", ""),
        (".csv", "{}_noise.csv", "trans_x,rot_x,csf\n1,2,3\n4,5,6\n"),
        (".csv", "{}_log.csv", "onset,duration\n1,2\n3,4\n"),
        (".csv", "{}_rois.csv", "region,x,y,z\nA,1,2,3\nB,4,5,6\n"),
        ("", "{}_README", "Scanned on a Monday.\n"),
    ],
)
def test_side_files_are_left_out_and_named(ending, side_name, text, capsys):
    for subject in ("s1", "s2"):
        np.savetxt(f"scans/{subject}{ending}", SIGNALS)
        Path("scans", side_name.format(subject)).write_text(text)
    listed = [(row["subject"], row["path"]) for row in draft_rows()]
    assert listed == [(subject, f"scans/{subject}{ending}") for subject in ("s1", "s2")]
    assert side_name.format("s1") in capsys.readouterr().out


def test_an_image_of_one_volume_is_no_recording():
    for name, shape in (("s1", (2, 2, 2, 5)), ("s2", (2, 2, 2, 5)), ("aal", (2, 2, 2))):
        nibabel.Nifti1Image(np.ones(shape), np.eye(4)).to_filename(f"scans/{name}.nii.gz")
    assert [row["subject"] for row in draft_rows()] == ["s1", "s2"]


def test_motion_may_be_a_condition():
    for name in ("s1_motion", "s1_static", "s2_motion", "s2_static"):
        np.savetxt(f"scans/{name}.txt", SIGNALS)
    assert [row["condition"] for row in draft_rows()] == ["motion", "static"] * 2


def make_cells(shape):
    cells = np.empty(shape, object)
    for position in np.ndindex(shape):
        cells[position] = SIGNALS.T
    return cells


@pytest.mark.parametrize(
    ("variables", "count", "last"),
    [
        ({"tc": make_cells((17, 2))}, 34, "tc{17,2}"),
        ({"tc": make_cells((34,))}, 34, "tc{34}"),
        ({"study": {"wake": make_cells((3,)), "deep": make_cells((2,))}}, 5, "study.deep{2}"),
    ],
)
@pytest.mark.parametrize("source", ["scans", "scans/all.mat"])
def test_each_cell_of_a_matlab_file_has_a_row(variables, count, last, source):
    savemat("scans/all.mat", variables)
    rows = draft_rows(source)
    assert len(rows) == count
    assert rows[-1] == {"subject": "", "condition": "", "path": "scans/all.mat", "file_part": last}
    recording = read_recording(
        "scans/all.mat", part=last, sampling_rate=0.5, axes=["channel", "sample"]
    )
    assert len(recording.channels) == 8


def test_the_cells_of_one_persons_file_are_its_epochs():
    for name in ("s1_pla", "s1_lsd", "s2_pla", "s2_lsd"):
        savemat(f"scans/{name}.mat", {"dat": make_cells((5,))})
    assert [row["subject"] for row in draft_rows()] == ["s1", "s1", "s2", "s2"]


def test_the_draft_is_short_and_changes_no_default():
    assert main(["init"]) == 0
    assert len(Path("config.yaml").read_text().splitlines()) <= 25
    assert resolve_settings(read_config(Path("config.yaml"))) == resolve_settings({})

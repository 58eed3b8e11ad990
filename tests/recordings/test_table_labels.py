"""In a table of signals, labels and confounds are never taken for a brain."""

import numpy as np
import pandas as pd
import pytest
from helpers import names, signals

import numit

DATA = signals(epochs=1, samples=120)[0]
HALVES = np.repeat([0, 1], 60)
NUMBERS = [2, 3, 5, 8, 9, 10, 17, 18, 26, 41, 42, 60]


@pytest.fixture
def read(tmp_path):
    def save_and_read(table, name="a.tsv", header=True, **options):
        table.to_csv(tmp_path / name, sep="\t", index=False, header=header)
        return numit.read_recording(tmp_path / name, 0.5, **options)

    return save_and_read


def by_sample(position=0, **labels):
    table = pd.DataFrame(DATA.T, columns=names())
    for name, values in labels.items():
        table.insert(position, name, values)
    return table


def by_region(**labels):
    return pd.concat([pd.DataFrame(labels), pd.DataFrame(DATA).add_prefix("t")], axis=1)


def holds(recording, data=DATA):
    return np.allclose(np.corrcoef(recording.epochs[0]), np.corrcoef(data), atol=1e-5)


@pytest.mark.parametrize("position", [0, 6, 12])
@pytest.mark.parametrize("label", ["sub-01", 7, ["rest"] + [""] * 119])
def test_a_constant_label_is_left_out(read, position, label):
    recording = read(by_sample(position, subject=label))
    assert recording.channels == names()
    assert holds(recording)
    assert "label" in recording.dropped_channels["subject"]


def test_a_constant_label_needs_no_header(read):
    assert holds(read(by_sample(subject="sub-01"), header=False))


@pytest.mark.parametrize(
    "labels",
    [
        {"eyes": np.array(["open", "closed"])[HALVES]},
        {"block": np.array(["", "task"])[HALVES]},
        {"participant_id": HALVES + 101},
        {"condition": 1 - HALVES},
    ],
)
def test_a_label_that_changes_is_refused_until_it_is_excluded(read, labels):
    with pytest.raises(numit.InputError, match=r"change at line 62.*several subjects"):
        read(by_sample(**labels))
    assert holds(read(by_sample(**labels), exclude=list(labels)))


def test_named_runs_are_cut_apart(read):
    recording = read(by_sample(run=np.array(["run-1", "run-2"])[HALVES]))
    assert [epoch.shape for epoch in recording.epochs] == [(12, 60)] * 2


def test_rows_of_regions_may_have_several_labels(read):
    recording = read(by_region(id=NUMBERS, network=["DMN", "VIS"] * 6, name=names()))
    assert recording.channels == names()
    assert holds(recording)


def test_rows_of_regions_in_two_conditions_are_refused(read):
    with pytest.raises(numit.InputError, match="several subjects or conditions"):
        read(by_region(name=names(6) * 2, condition=["rest"] * 6 + ["task"] * 6))


@pytest.mark.parametrize(
    ("name", "header", "numbers"),
    [
        ("a.netts", False, NUMBERS),
        ("a.netts", False, range(1, 13)),
        ("a.1D", False, NUMBERS[::-1]),
        ("a.tsv", True, NUMBERS),
    ],
)
def test_region_numbers_name_the_rows(read, name, header, numbers):
    recording = read(by_region(roi=numbers), name, header)
    assert recording.channels == list(map(str, numbers))
    assert holds(recording)


def test_a_netcc_has_to_list_the_regions_of_its_netts(read, tmp_path):
    netcc = tmp_path / "a.netcc"
    netcc.write_text(f"# 12\n{' '.join(names())}\n{' '.join(map(str, NUMBERS))}\n")
    assert read(by_region(roi=NUMBERS), "a.netts", False).channels == names()
    with pytest.raises(numit.InputError, match="other regions"):
        read(by_region(roi=range(1, 13)), "a.netts", False)


@pytest.mark.parametrize(
    "confounds",
    [
        ["csf", "tcompcor", *(f"edge_comp_{n:02}" for n in range(6))],
        ["X", "Y", "Z", "RotX", "non-stdDVARS", "NonSteadyStateOutlier00", "AROMAAggrComp01", "FD"],
        ["GlobalSignalMean0", *(f"aCompCorPC{n}" for n in range(7))],
        [f"{kind}_{n}" for kind in ("realignment", "scrubbing", "CSF", "QC") for n in (1, 2)],
    ],
)
def test_a_table_that_is_mostly_confounds_is_refused(read, confounds):
    columns = [*confounds, *names(4)]
    table = pd.DataFrame(DATA.T, columns=columns)
    for refused in (table, by_region(name=columns)):
        with pytest.raises(numit.InputError, match="table of confounds"):
            read(refused)
    assert holds(read(table, channels=names(4)), DATA[8:])


def test_thousands_are_not_taken_for_decimals(read):
    table = (by_sample() * 5 + 1000).map("{:,.0f}".format)
    with pytest.raises(numit.InputError, match="thousands or decimals"):
        read(table)

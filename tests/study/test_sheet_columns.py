"""Each column of a sheet is read as a whole, and none is passed over in silence."""

import warnings

import pytest

from numit.cohort.bids import read_bids
from numit.cohort.columns import read_column
from numit.cohort.covariates import read_covariates
from numit.cohort.sheet import read_sheet
from numit.errors import InputError, InputWarning
from numit.settings.resolve import resolve_settings


@pytest.fixture
def read(tmp_path):
    def save_and_read(heading, cells, needed=(), notes=None):
        rows = [f"s{number},{number}.tsv,{cell}" for number, cell in enumerate(cells)]
        (tmp_path / "a.csv").write_text("\n".join([f"subject,path,{heading}", *rows]))
        return read_sheet(tmp_path / "a.csv", needed, None, [], notes)

    return save_and_read


@pytest.mark.parametrize(
    "scores",
    [
        [-9999, 103, 124, 99, 91],
        [999, 23, 41, 67],
        [-9, 0, 40, 63],
        [99, 0, 1, 1],
        [-1, 23, 31, 40],
        [0, 103, 124, 91],
        [9, 1, 3, 5],
        [999.9, -2.5, 0.1, 3],
    ],
)
def test_a_likely_code_for_missing_is_warned_of(read, scores):
    entries = read("iq", scores, ["iq"])
    with pytest.warns(InputWarning, match=f"'iq' is {scores[0]} for 's0',") as caught:
        assert read_column(entries, "iq") == scores
    assert len(caught) == 1


@pytest.mark.parametrize(
    "scores",
    [
        [99, 103, 124],
        [99, 70, 95],
        [-9, -7, 2, -5, 8],
        [0, 1, 2, 3],
        [0, 0, 8, 9, 10],
        [-1, 0, 2, 4],
    ],
)
def test_a_value_among_the_others_is_no_code(read, scores):
    with warnings.catch_warnings(action="error"):
        assert read_column(read("iq", scores, ["iq"]), "iq") == scores


def test_covariates_and_groups_are_checked_too(read):
    with pytest.warns(InputWarning, match="'age' is -999"):
        read_covariates(read("age", [-999, 20, 30], ["age"]), ["age"])
    with pytest.warns(InputWarning, match="'group' is -9999"):
        read("group", [1, 2, -9999])


def test_a_comma_in_every_row_is_not_taken_for_decimals(read):
    with pytest.raises(InputError, match=r"'icv'.*thousands or decimals"):
        read_column(read("icv", ['"1,200"', '"1,350"'], ["icv"]), "icv")


def test_a_number_split_at_its_comma_is_warned_of(read):
    with pytest.warns(InputWarning, match="from row 3 on, have more cells"):
        read("score", ["2", "2,5"], ["score"])


def test_unused_columns_are_named(read):
    notes = []
    read("age,Exclude,comment,empty", ["31,yes,tired,"], ["age"], notes)
    assert notes == ["The study does not use these columns of a.csv: 'Exclude'."]


def test_unused_columns_of_participants_are_named(tmp_path):
    (tmp_path / "sub-01/eeg").mkdir(parents=True)
    (tmp_path / "sub-01/eeg/sub-01_task-rest_eeg.edf").touch()
    (tmp_path / "participants.tsv").write_text("participant_id\tsex\nsub-01\tF\n")
    notes = []
    read_bids(tmp_path, resolve_settings({"recordings": str(tmp_path)}), notes)
    assert notes == ["The study does not use these columns of participants.tsv: 'sex'."]

"""CONN's files of regions, with the weights that CONN gives them."""

import numpy as np
import pytest
from helpers import cell_array, names
from marked import series, starts
from scipy.io import savemat

import numit

DATA = series(samples=200)
ONES = np.ones((200, 1))
SCANS = np.r_[1:71, 1:131][:, None]


def read(folder, **fields):
    cells = cell_array([DATA[:3].T, *DATA[:, :, None]])
    savemat(folder / "ROI.mat", {"data": cells, "names": cell_array(["CSF", *names()])} | fields)
    return numit.read_recording(folder / "ROI.mat", 0.5)


def weigh(in_session, in_block):
    return cell_array([ONES, ONES, ONES, in_session, in_block])


@pytest.mark.parametrize("sessions", [{"data_sessions": np.repeat([1, 2], [70, 130])}, {}])
@pytest.mark.parametrize("conditions", [["rest"], ["rest", "task"]])
def test_the_file_of_all_conditions(tmp_path, conditions, sessions):
    weights = cell_array([weigh(SCANS, SCANS)] * len(conditions))
    fields = {"conditionsweights": weights, "conditionsnames": cell_array(conditions)}
    recording = read(tmp_path, **fields, **sessions)
    assert (recording.channels, starts(recording, DATA)) == (names(), [0, 70])
    assert any(repr(conditions[-1]) in note for note in recording.notes)


@pytest.mark.parametrize(
    "in_session",
    [SCANS, np.r_[1:71, 101:231], np.r_[1:201]],
    ids=["sessions", "cropped blocks", "sessions whose numbers run on"],
)
def test_a_conditions_stretches_are_not_joined(tmp_path, in_session):
    assert starts(read(tmp_path, conditionweights=weigh(in_session, SCANS)), DATA) == [0, 70]


def test_a_condition_without_scans_is_refused(tmp_path):
    with pytest.raises(numit.InputError, match="no scan"):
        read(tmp_path, conditionweights=cell_array([0 * ONES] * 5))

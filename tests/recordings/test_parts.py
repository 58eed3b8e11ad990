"""One recording among several in a file."""

import hdf5storage
import mne
import numpy as np
import pytest
from helpers import cell_array, names, signals
from scipy.io import savemat

import numit

DATA = signals()
WHOLE = np.hstack(DATA)
INFO = mne.create_info(names(), 200, "eeg")


def save(path, variables):
    if "73" in path.name:
        hdf5storage.savemat(str(path), variables, format="7.3", store_python_metadata=False)
    else:
        savemat(path, variables)
    return path


@pytest.fixture(params=["v7.mat", "v73.mat"])
def matlab(request, tmp_path):
    runs = np.empty((1, 6), [("x", object), ("note", object)])
    runs[0] = [(epoch, 1.0) for epoch in DATA]
    variables = {"tc": cell_array(DATA).reshape(2, 3), "row": cell_array(DATA), "runs": runs}
    variables |= {"cube": DATA.transpose(1, 2, 0), "fs": 200.0}
    variables["ft"] = {"trial": cell_array(DATA), "label": cell_array(names())}
    return save(tmp_path / request.param, variables)


@pytest.mark.parametrize(
    ("part", "epochs"),
    [
        ("tc{1,3}", [2]),
        ("tc{2, 1}", [3]),
        ("tc{2,:}", [3, 4, 5]),
        ("row{4}", [3]),
        ("row{1,4}", [3]),
        ("row{5:end}", [4, 5]),
        ("cube(:,:,2)", [1]),
        ("cube[:, :, 2]", [2]),
        ("runs(3).x", [2]),
        ("runs(3)", [2]),
        ("ft.trial{2:3}", [1, 2]),
    ],
)
def test_matlab_cells_slices_and_fields(matlab, part, epochs):
    recording = numit.read_recording(matlab, part=part)
    np.testing.assert_array_equal(recording.epochs, DATA[epochs])
    assert (recording.sampling_rate, recording.source) == (200, f"{matlab} ({part})")


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("tc", r"many recordings.*\(2, 3\).*`file_part`"),
        ("tc{3,1}", "outside an axis of 2"),
        ("tc{0,1}", "count from 1"),
        ("tc{1}", "one index for each axis"),
        ("tcc{1,1}", "did you mean 'tc'"),
        ("{1,1}", "Name the variable"),
        ("tc{a,1}", "no index"),
        ("3", "as in MATLAB"),
    ],
)
def test_a_faulty_matlab_part_is_named(matlab, part, message):
    with pytest.raises(numit.InputError, match=message):
        numit.read_recording(matlab, part=part)


@pytest.mark.parametrize("part", [4, "4", "[4]", "[-2]", "[4, :, :]", "[4, ...]"])
def test_a_numpy_index(tmp_path, part):
    np.save(tmp_path / "a.npy", DATA)
    recording = numit.read_recording(tmp_path / "a.npy", 200, part=part)
    np.testing.assert_array_equal(recording.epochs, DATA[[4]])


def test_epochs_of_one_event():
    events = np.c_[400 * np.arange(6), np.zeros(6, int), [1, 2, 3] * 2]
    codes = {"open/left": 1, "open/right": 2, "closed": 3}
    epochs = mne.EpochsArray(DATA, INFO, events, event_id=codes, verbose="error")
    for name in ("closed", "open", "open/left", "right"):
        found = numit.read_recording(epochs, part=name).epochs
        np.testing.assert_array_equal(found, epochs[name].get_data())
    with pytest.raises(numit.InputError, match="did you mean 'closed'"):
        numit.read_recording(epochs, part="close")
    with pytest.raises(numit.InputError, match="one continuous recording"):
        numit.read_recording(epochs, part="0-1 s")


def test_annotations_and_time_ranges():
    raw = mne.io.RawArray(WHOLE, INFO, first_samp=77, verbose="error")
    raw.set_annotations(mne.Annotations([1, 2, 7, 6], [1, 1.5, 2, 0], ["a", "a", "a", "beep"]))
    expected = [WHOLE[:, 200:600], WHOLE[:, 1400:1800]]
    np.testing.assert_array_equal(numit.read_recording(raw, part="a").epochs, expected)
    for part in ("2-6 s", "2s to 6s", "2000-6000 ms"):
        np.testing.assert_array_equal(numit.read_recording(raw, part=part).epochs, DATA[1:3])
    for part, message in {"beep": "no duration", "2-60 s": "only 12 s", "2-6": "unit"}.items():
        with pytest.raises(numit.InputError, match=message):
            numit.read_recording(raw, part=part)

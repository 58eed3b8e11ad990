"""Of EEGLAB's `reject`, only the flags reject an epoch."""

import numpy as np
import pytest
from helpers import names, signals
from marked import structs
from scipy.io import savemat

import numit


@pytest.mark.parametrize(("flags", "kept"), [([], [0, 1, 2]), ([0, 1, 0], [0, 2])])
@pytest.mark.parametrize("method", ["rejmanual", "rejthresh", "icarejkurt"])
def test_three_numbers_of_a_colour_are_no_marks_of_three_epochs(tmp_path, method, flags, kept):
    data = signals(epochs=3)
    struct = {
        "data": data.transpose(1, 2, 0),
        "srate": 200.0,
        "chanlocs": structs([{"labels": name} for name in names()]),
        "reject": {method: np.array(flags, float), f"{method}col": [1, 1, 0.783]},
    }
    savemat(tmp_path / "a.mat", {"EEG": struct})
    np.testing.assert_allclose(numit.read_recording(tmp_path / "a.mat").epochs, data[kept])

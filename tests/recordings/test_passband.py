"""The filters that files state, and those that they do not."""

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from helpers import names, signals

import numit
from numit.recordings.cleaning.pooling import pool_runs
from numit.recordings.cleaning.preprocess import preprocess
from numit.tables.remarks import describe_unequal_recordings


def read_edf(path, prefiltering, seed=0):
    channels = [
        edfio.EdfSignal(row, 400, label=name, prefiltering=prefiltering)
        for row, name in zip(np.hstack(signals(seed)), names(), strict=True)
    ]
    edfio.Edf(channels).write(path)
    return numit.read_recording(path)


def describe_differences(*passbands):
    quality = pd.DataFrame(passbands, columns=["highpass", "lowpass"])
    quality["path"] = list("abc")[: len(quality)]
    return " ".join(
        describe_unequal_recordings(quality.assign(sampling_rate=200, filter="", channels_kept=9))
    )


@pytest.mark.parametrize(
    ("prefiltering", "passband"),
    [("", None), ("HP:DC", None), ("HP:0.5Hz", (0.5, 200)), ("HP:0.5Hz LP:45Hz", (0.5, 45))],
)
def test_an_edf_states_only_what_its_header_has(tmp_path, prefiltering, passband):
    assert read_edf(tmp_path / "a.edf", prefiltering).passband == passband


def test_half_the_rate_in_single_precision_is_no_filter(tmp_path):
    info = mne.create_info(names(), 300.3075, "eeg")
    raw = mne.io.RawArray(np.hstack(signals()), info, verbose="error")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert numit.read_recording(tmp_path / "a_raw.fif").passband is None


@pytest.mark.parametrize("unfiltered", [(np.nan, np.nan), (0, 100)])
def test_a_difference_is_warned_of_without_inventing_an_edge(unfiltered):
    warning = describe_differences((0.5, 45), unfiltered, (1, 100))
    assert "a has 0.5 to 45 Hz, b states none" in warning
    assert "c has a high-pass of 1 Hz" in warning
    assert "100" not in warning


def test_a_low_pass_above_the_analysed_band_is_no_difference():
    assert not describe_differences((0, 100), (np.nan, np.nan))


def test_runs_of_which_only_one_states_a_filter_are_warned_of(tmp_path):
    runs = [read_edf(tmp_path / "a.edf", ""), read_edf(tmp_path / "b.edf", "LP:30Hz", seed=1)]
    with pytest.warns(numit.InputWarning, match="only some state one"):
        pool_runs(list(map(preprocess, runs)))

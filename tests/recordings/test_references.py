"""Leads on the ears and mastoids are left out, and their namesakes are not."""

import mne
import numpy as np
import pytest
from helpers import signals

import numit

CAP = ["Fp1", "Fp2", "C3", "Cz", "C4", "O1"]
BIOSEMI = [f"{bank}{number}" for bank in "ABC" for number in range(1, 33)]


def read(names, types="eeg", **options):
    data = np.hstack(signals(epochs=2, channels=len(names))) * 1e-5
    raw = mne.io.RawArray(data, mne.create_info(names, 200, types), verbose="error")
    return numit.read_recording(raw, **options)


@pytest.mark.parametrize(
    ("brain", "leads"),
    [
        ([f"EEG {name}" for name in CAP], ["EEG A2-A1"]),
        (CAP, ["A1-A2", "M1-M2"]),
        (CAP, ["A1", "a2", "M1", "M2"]),
        ([f"EEG {name}-REF" for name in CAP], ["EEG A1-REF", "POL A2"]),
        (["C3-M2", "C4-M1", "O1-M2"], ["M1:M2"]),
        (["Fp1-Cz", "C3-Cz", "O1-Cz"], ["A1-Cz"]),
    ],
)
def test_references_among_scalp_electrodes_are_left_out(brain, leads):
    recording = read([*brain, *leads])
    assert recording.channels == brain
    assert recording.dropped_channels == dict.fromkeys(
        leads, "an ear or mastoid reference, by its name"
    )


@pytest.mark.parametrize(
    "channels",
    [
        BIOSEMI,
        BIOSEMI[:2],
        ["M1", "A1", "V1", "S1", "PFC", "F1"],
        ["A1", "A2", "C1", "C2", "C3", "F1", "F2", "F3"],
        ["A1-A2", "A2-A3", "C1-C2", "C2-C3"],
        ["A1-T3", "T3-C3", "C3-Cz", "Cz-C4", "C4-T4", "T4-A2"],
    ],
)
def test_their_namesakes_are_brain(channels):
    assert read(channels).channels == channels


def test_a_stated_implant_or_a_list_keeps_them():
    channels = [*CAP, "A1", "A2"]
    assert read(channels, ["eeg"] * 6 + ["seeg"] * 2).channels == channels
    assert read(channels, channels=["Cz", "A?"]).channels == ["Cz", "A1", "A2"]


def test_the_ears_of_a_real_edf(real_data):
    recording = numit.read_recording(real_data / "eegmat/Subject00_2.edf")
    assert list(recording.dropped_channels) == ["EEG A2-A1", "ECG ECG"]

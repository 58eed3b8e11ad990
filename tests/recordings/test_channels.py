"""Which channels are brain."""

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from helpers import names, signals
from scipy.io import savemat

import numit
from numit.recordings.inference.channel_names import is_auxiliary

DATA = np.hstack(signals())
TABLE = pd.DataFrame(DATA[:, :240].T, columns=names())
mne.set_log_level("error")


def raw(data=DATA, channels=None, types="eeg"):
    return mne.io.RawArray(data * 1e-5, mne.create_info(channels or names(len(data)), 200, types))


def test_auxiliary_names():
    auxiliary = (
        "EMGright IEOG ECGchan EXG1 GSR1 Erg1 Ergo-Left Plet Temp acc1 SaO2 SpO2 Respiration "
        "LeftEOG ChinEMG Airflow Thorax Abdo Pulse LOC x_dir AccelX Aux1 global_signal trans_x"
    )
    assert [name for name in auxiliary.split() if not is_auxiliary(name)] == []
    regions = (
        "PreCG.L Temporal_Sup_L ACC_pre_L Temp_Pole Accumbens Striatum PO2 O2 FC5 Frontal_Eye_Field"
    )
    assert [name for name in regions.split() if is_auxiliary(name)] == []
    assert not is_auxiliary("ACC1", could_be_cortex=True)


def test_flat_duplicated_and_mostly_missing_channels_are_left_out():
    data = DATA.copy()
    data[2], data[5], data[7, 100:] = 0.1, 3 - 2 * data[1], np.nan
    recording = numit.read_recording(raw(data))
    assert recording.dropped_channels == {
        "R02": "flat",
        "R05": "duplicates R01",
        "R07": "mostly NaN",
    }
    assert recording.epochs.shape == (6, 9, 400)


def test_one_type_or_a_list_can_be_kept():
    mixed = raw(channels=[*names(11), "Temp"], types=["mag"] * 3 + ["grad"] * 4 + ["eeg"] * 5)
    assert "mixes the sensor types" in numit.read_recording(mixed).notes[0]
    assert numit.read_recording(mixed, sensors="meg").channels == names(7)
    assert numit.read_recording(mixed, channels=["r01", "TEMP"]).channels == ["R01", "Temp"]
    with pytest.raises(numit.InputError, match="It has 'eeg', 'grad', 'mag'"):
        numit.read_recording(mixed, sensors="ecog")


@pytest.mark.parametrize("rate", [10, 400])
def test_edf_channels_of_another_rate_are_left_out_and_resample_nothing(tmp_path, rate):
    other = edfio.EdfSignal(np.random.default_rng(0).normal(size=12 * rate), rate, label="X")
    brain = [edfio.EdfSignal(row, 200, label=n) for row, n in zip(DATA, names(), strict=True)]
    edfio.Edf([other, *brain]).write(tmp_path / "a.edf")
    recording = numit.read_recording(tmp_path / "a.edf")
    assert (recording.sampling_rate, list(recording.dropped_channels)) == (200, ["X"])
    np.testing.assert_allclose(np.hstack(recording.epochs), DATA, atol=1e-3)


@pytest.mark.parametrize(
    "extra",
    [
        {"label": np.repeat([0, 1, 0, 2], 60)},
        {"time": 2.0 * np.arange(240)},
        {"Unnamed: 0": np.arange(240), "n": np.arange(240) % 64},
        {"clock": np.round(np.arange(240) * 0.725, 1), "session": np.arange(240) // 120},
    ],
)
def test_counters_in_any_column(tmp_path, extra):
    TABLE.assign(**extra).to_csv(tmp_path / "a.csv")
    assert numit.read_recording(tmp_path / "a.csv", 0.5).channels == names()


def test_a_clock_among_the_rows_of_an_array():
    recording = numit.read_recording(np.vstack([DATA, np.arange(2400) / 200]), 200)
    assert recording.dropped_channels == {"#13": "a counter or a clock"}


@pytest.mark.parametrize(("prefix", "comments"), [("#", ""), ("", "# ")])
def test_a_header_behind_a_hash_gives_the_names(tmp_path, prefix, comments):
    labels = [f"{prefix}{2001 + number}" for number in range(12)]
    np.savetxt(
        tmp_path / "a.1D", TABLE, delimiter="\t", header="\t".join(labels), comments=comments
    )
    recording = numit.read_recording(tmp_path / "a.1D", 0.5)
    assert (recording.channels, recording.epochs.shape) == (labels, (1, 12, 240))


def test_bids_sidecars_also_when_inherited(tmp_path):
    (folder := tmp_path / "sub-1/eeg").mkdir(parents=True)
    raw().export(path := folder / "sub-1_task-a_eeg.edf")
    marks = {"name": names(), "type": ["EEG"] * 11 + ["EOG"], "status": ["bad"] + ["good"] * 11}
    pd.DataFrame(marks).to_csv(tmp_path / "task-a_channels.tsv", sep="\t", index=False)
    (folder / "sub-1_task-a_events.tsv").write_text("onset\tduration\ttrial_type\n3\t0.5\tBAD_move")
    recording = numit.read_recording(path)
    assert (recording.channels, len(recording.epochs)) == (names()[1:11], 5)
    TABLE.to_csv(table := folder / "sub-1_timeseries.tsv", sep="\t", index=False)
    (folder / "sub-1_timeseries.json").write_text('{"RepetitionTime": 2}')
    assert numit.read_recording(table).sampling_rate == 0.5


def structs(**fields):
    return np.array([list(zip(*fields.values(), strict=True))], [(name, object) for name in fields])


def test_brainstorm_flags_and_channel_file(tmp_path):
    flags = np.where(np.arange(12) == 3, -1, 1)[:, None]
    savemat(
        tmp_path / "data_1.mat", {"F": DATA, "Time": np.arange(2400) / 200, "ChannelFlag": flags}
    )
    savemat(
        tmp_path / "channel.mat", {"Channel": structs(Name=names(), Type=["Stim"] + ["EEG"] * 11)}
    )
    recording = numit.read_recording(tmp_path / "data_1.mat")
    assert recording.dropped_channels == {"R00": "type Stim", "R03": "marked bad"}
    assert recording.sampling_rate == 200


def test_an_eeglab_struct_in_a_matlab_file(tmp_path):
    places = structs(labels=names(), type=["EOG"] + [""] * 11)
    events = structs(type=["boundary"], latency=[500.5], duration=[900.0])
    struct = {"data": DATA, "srate": 200.0, "chanlocs": places, "event": events, "icaact": DATA}
    savemat(tmp_path / "a.mat", {"EEG": struct})
    recording = numit.read_recording(tmp_path / "a.mat")
    assert (recording.channels, recording.dropped_epochs) == (names()[1:], {"across a break": 1})


def test_spm_reads_the_dat_file(tmp_path):
    trials = signals()
    trials.mT.astype("f4").tofile(tmp_path / "a.dat")
    header = {"Nsamples": 400, "Fsample": 200.0, "data": {"fname": "old.dat"}}
    header["channels"] = structs(label=names(), type=["EEG"] * 12, bad=[1] + [0] * 11)
    header["trials"] = structs(label=list("ababab"), bad=[1, 0, 0, 0, 0, 0])
    savemat(tmp_path / "a.mat", {"D": header})
    np.testing.assert_array_equal(
        numit.read_recording(tmp_path / "a.mat", part="a").epochs, trials[[2, 4], 1:]
    )
    (tmp_path / "a.dat").unlink()
    with pytest.raises(numit.InputError, match=r"SPM header.*a\.dat"):
        numit.read_recording(tmp_path / "a.mat")

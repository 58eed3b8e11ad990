"""Noise planted in a few channels of real EEG is found in those channels."""

import mne
import numpy as np
import pytest

import numit

PLANTED = ["EEG F3", "EEG P4", "EEG T5"]


@pytest.mark.filterwarnings("ignore::numit.InputWarning")
def test_noise_in_three_channels_of_real_eeg_is_found_there(real_data):
    rng, recordings = np.random.default_rng(0), {}
    for number, path in enumerate(sorted(real_data.glob("eegmat/*_1.edf"))):
        raw = mne.io.read_raw(path, verbose="error").drop_channels(["EEG A2-A1", "ECG ECG"])
        data = raw.get_data(stop=30_000).reshape(19, 30, -1).swapaxes(0, 1)
        halves = data[::2], data[1::2].copy()
        rows = [raw.ch_names.index(name) for name in PLANTED]
        halves[1][:, rows] += 0.1 * data.std() * rng.standard_normal((15, 3, 1000))
        for condition, half in zip("ab", halves, strict=True):
            recordings[f"s{number}", condition] = mne.EpochsArray(half, raw.info, verbose="error")
    study = numit.Study.from_recordings(
        recordings,
        baseline="a",
        measures=["mmi"],
        subsets={"count": 200, "epochs": 15},
        null_model={"samples": 500},
    )
    assert set(study.table("regions")["space"]) == {"scalp"}
    assert study.figure("regions_effects").axes
    effects = study.table("region_effects").query("normalisation == 'numit'")
    # Noise lowers synergy and raises redundancy. The other channels are pushed the opposite way.
    assert set(effects.query("atom == 'synergy'").nsmallest(3, "effect")["region"]) == set(PLANTED)
    raised = effects.query("atom == 'redundancy' and effect > 0 and p_fwe < 0.05")
    assert set(raised["region"]) == set(PLANTED)

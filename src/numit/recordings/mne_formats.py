"""MNE objects, and every format that MNE reads."""

import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

from numit.errors import InputError
from numit.recordings.recording import Contents, Event

FIF_START = b"\0\0\0\x64"
_BRAIN_TYPES = {"mag", "grad", "eeg", "csd", "seeg", "ecog", "dbs", "hbo", "hbr"}
# MNE reads what it can of a file that was cut short, and says so only in these warnings.
_SIGNS_OF_TRUNCATION = ("does not match the file size", "Invalid tag")


def _not_brain(info: Any) -> dict[str, str]:
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    # Source time series are commonly typed "misc", in files that hold no sensors.
    brain = _BRAIN_TYPES.intersection(kinds.values()) or {"misc"}
    reasons = {name: f"type {kind}" for name, kind in kinds.items() if kind not in brain}
    return reasons | dict.fromkeys(info["bads"], "marked bad")


def _is_bad(description: str) -> bool:
    return description.lower().startswith(("bad", "edge", "boundary"))


def from_mne(instance: Any) -> Contents:
    """The contents of MNE's Raw or Epochs."""
    info = instance.info
    epoched = hasattr(instance, "drop_log")
    if epoched:
        segments = instance.get_data(copy=False, verbose="error")
        notes = enumerate(instance.get_annotations_per_epoch())
        spans = [
            (number, onset - instance.tmin, onset + duration - instance.tmin)
            for number, annotations in notes
            for onset, duration, description, *_ in annotations
            if _is_bad(description)
        ]
        seconds = len(instance.times) / info["sfreq"]
        events = [
            Event(name, int(number), 0, seconds)
            for name, code in instance.event_id.items()
            for number in (instance.events[:, 2] == code).nonzero()[0]
        ]
    else:
        segments = [instance.get_data(verbose="error")]
        events = [
            Event(str(note["description"]), 0, start, start + note["duration"])
            for note in instance.annotations
            for start in [note["onset"] - instance.first_time]
        ]
        spans = [event[1:] for event in events if _is_bad(event.name)]
    return Contents(
        segments, info["sfreq"], info.ch_names, epoched, _not_brain(info), spans, events=events
    )


def _open_fif(path: Path) -> Any:
    import mne

    if not path.name.endswith((".fif", ".fif.gz")):
        # MNE goes by the name, so it gets a copy under one that it knows.
        with tempfile.TemporaryDirectory() as folder, path.open("rb") as file:
            name = "copy.fif" if file.read(4) == FIF_START else "copy.fif.gz"
            return _open_fif(shutil.copyfile(path, Path(folder, name))).load_data()
    try:
        return mne.read_epochs(path, proj=False)
    except ValueError as error:
        if "Could not find" not in str(error):
            raise
    return mne.io.read_raw_fif(path, allow_maxshield="yes")


def _open_eeglab(path: Path) -> Any:
    import mne

    try:
        return mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
    return mne.read_epochs_eeglab(path)


def read_mne(path: Path, *, fif: bool) -> Contents:
    import mne

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        if fif:
            instance = _open_fif(path)
        elif path.suffix.lower() == ".set":
            instance = _open_eeglab(path)
        else:
            instance = mne.io.read_raw(path)
        contents = from_mne(instance)
    for message in (str(warning.message) for warning in caught):
        if any(sign in message for sign in _SIGNS_OF_TRUNCATION):
            raise InputError(
                f"The file is truncated or was not closed properly ({message.split('. ')[0]}). "
                "Copy, download or export it again."
            )
    return contents

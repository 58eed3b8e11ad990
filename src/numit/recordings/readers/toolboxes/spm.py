"""SPM's M/EEG header, with its data file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import read_texts
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    add_channel_types,
    collect_strings,
    get_first_number,
    list_structs,
)
from numit.recordings.recording import Contents, Event, Request, Transform

# NIfTI's codes for float32 and float64, by the bytes in a sample.
_FLOAT_CODES = {4: 16, 8: 64}


def _is_bad(channel_or_trial: Struct) -> bool:
    return bool(get_first_number(channel_or_trial.get("bad")))


def _read_samples(data_file: Path, struct: Struct, channel_count: int, trial_count: int) -> Array:
    """Read the .dat file as (trial, channel, sample), if it holds what the header describes."""
    layout = struct["data"] if isinstance(struct["data"], dict) else {}
    shape = [channel_count, int(struct["Nsamples"]), max(trial_count, 1)]
    if "dim" in layout:
        shape = [int(size) for size in np.ravel(layout["dim"])]
        if len(shape) < 3:
            shape.append(1)  # A continuous recording is one trial.
    sample_bytes, spare_bytes = divmod(data_file.stat().st_size, max(int(np.prod(shape)), 1))
    dtype = layout.get("dtype", "")
    dtype_code = None if isinstance(dtype, str) else get_first_number(dtype)
    is_float = sample_bytes in _FLOAT_CODES and dtype_code in (None, _FLOAT_CODES[sample_bytes])
    if len(shape) > 3 or spare_bytes or not is_float:
        raise InputError(
            f"This is an SPM header, and {data_file.name} does not hold its {shape} floating-point "
            "samples. Copy it again, or convert the time series with SPM's `ftraw`."
        )
    return np.fromfile(data_file, f"<f{sample_bytes}").reshape(shape[::-1]).mT


def _read_events(trials: Sequence[Struct]) -> list[Event]:
    """Return each trial's events, timed from that trial, under their type and their value.

    In the file their times count from the start of the recording, as each trial's onset does.
    """
    events = []
    for index, trial in enumerate(trials):
        for event in list_structs(trial.get("events", [])):
            time = get_first_number(event.get("time")) or 0
            start = time - (get_first_number(trial.get("onset")) or 0)
            stop = start + (get_first_number(event.get("duration")) or 0)
            kind, value = event.get("type"), event.get("value")
            if isinstance(value, str) and str(kind).startswith("artefact"):
                # An artefact's value is its channel, or "all".
                channels = () if value == "all" else (str(value),)
                events.append(Event(str(kind), index, start, stop, channels))
            else:
                names = [str(name) for name in (kind, value) if isinstance(name, str)]
                events += [Event(name, index, start, stop) for name in names]
    return events


def _add_montage(contents: Contents, montages: Any) -> Contents:
    """Add the online montage that is switched on, if any, which has channels of its own."""
    active_number = get_first_number(montages.get("Mind")) if isinstance(montages, dict) else None
    if not active_number:
        return contents
    montage = list_structs(montages["M"])[int(active_number) - 1]
    weights = montage["tra"].toarray() if hasattr(montage["tra"], "toarray") else montage["tra"]
    old_labels = read_texts(montage["labelorg"]) or []
    new_labels = read_texts(montage["labelnew"]) or []
    description = f"the weights of the online montage {montage.get('name')!r}"
    transform = Transform(description, weights, old_labels, new_labels)
    channels = list_structs(montage.get("channels", []))
    bad_channels = [
        label for label, channel in zip(new_labels, channels, strict=False) if _is_bad(channel)
    ]
    contents = replace(contents, transforms=[transform], types={}, bad_channels=bad_channels)
    return add_channel_types(contents, new_labels, collect_strings(channels, "type"))


def read_spm(struct: Struct, _: Request, path: Path) -> Contents:
    """Read SPM's header, and the samples in the .dat file of the same name."""
    data_file = path.with_suffix(".dat")
    if not data_file.exists():
        raise InputError(
            f"This is an SPM header, and its signals, {data_file.name}, are not beside it."
        )
    if str(struct.get("type")) in ("evoked", "grandmean"):
        refuse_an_average("SPM's type `evoked`")
    channels = list_structs(struct.get("channels", []))
    trials = list_structs(struct.get("trials", []))
    data = _read_samples(data_file, struct, len(channels), len(trials))
    rate = float(struct["Fsample"])
    trial_seconds = data.shape[-1] / rate
    labels = collect_strings(channels, "label")
    trial_labels = collect_strings(trials, "label")
    contents = Contents(
        list(data),
        rate,
        labels or None,
        epoched=len(data) > 1,
        bad_channels=[
            label for label, channel in zip(labels, channels, strict=True) if _is_bad(channel)
        ],
        bad_spans=[
            (index, 0, trial_seconds) for index, trial in enumerate(trials) if _is_bad(trial)
        ],
        events=[Event(label, index, 0, trial_seconds) for index, label in enumerate(trial_labels)],
        annotations=_read_events(trials),
    )
    contents = add_channel_types(contents, labels, collect_strings(channels, "type"))
    return _add_montage(contents, struct.get("montage"))

"""EEGLAB's `EEG` struct."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.inference.axes import arrange_segments
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    add_channel_types,
    collect_strings,
    get_first_number,
    list_structs,
)
from numit.recordings.recording import Contents, Event, Request, Transform, number_channels

# The fields of `EEG.reject` with a flag for each epoch. Names that end in "col" hold colours.
_EPOCH_FLAGS = re.compile(r"(ica)?rej[a-z]+(?<!col)")


def _get_inner_struct(struct: Struct, field: str) -> Struct:
    """Return the struct in a field, or an empty one if there is none."""
    return next(iter(list_structs(struct.get(field, []))), {})


def _find_rejected_epochs(contents: Contents, reject: Struct) -> list[tuple[int, float, float]]:
    """Return a bad span over each epoch that any of EEGLAB's methods marked for rejection."""
    flags = [np.ravel(value) for field, value in reject.items() if _EPOCH_FLAGS.fullmatch(field)]
    flags = [row for row in flags if contents.epoched and len(row) == len(contents.segments)]
    epoch_seconds = contents.segments[0].shape[1] / contents.rate
    return [(int(epoch), 0.0, epoch_seconds) for epoch in np.flatnonzero(np.any(flags, axis=0))]


def _find_cleaning_breaks(contents: Contents, struct: Struct) -> list[tuple[int, int]]:
    """Return where clean_rawdata cut samples out, unless the data have been cut again since."""
    kept_samples = np.flatnonzero(_get_inner_struct(struct, "etc").get("clean_sample_mask", []))
    if contents.epoched or len(kept_samples) != contents.segments[0].shape[1]:
        return []
    return [(0, int(sample) + 1) for sample in np.flatnonzero(np.diff(kept_samples) > 1)]


def _make_component_removal(contents: Contents, struct: Struct, flags: Array) -> list[Transform]:
    """Return the transform that removes the flagged ICA components, if there are any.

    Removing components clears their flags, so any that are flagged are still in the data.
    """
    flagged = np.flatnonzero(flags)
    if not flagged.size:
        return []
    unmixing = np.atleast_2d(struct["icaweights"]) @ struct["icasphere"]
    mixing = np.linalg.pinv(unmixing)
    weights = np.eye(unmixing.shape[1]) - mixing[:, flagged] @ unmixing[flagged]
    channels = contents.channels or number_channels(len(contents.segments[0]))
    ica_rows = np.ravel(struct.get("icachansind", [])).astype(int) - 1
    names = [channels[row] for row in ica_rows] if ica_rows.size else list(channels)
    return [Transform(f"the removal of {flagged.size} flagged component(s)", weights, names, names)]


def add_eeglab_marks(contents: Contents, struct: Struct) -> Contents:
    """Add the struct's channel types, rejected epochs, flagged components and cuts."""
    types = collect_strings(list_structs(struct.get("chanlocs", [])), "type")
    labels = contents.channels or number_channels(len(types))
    contents = add_channel_types(contents, labels, types)
    reject = _get_inner_struct(struct, "reject")
    component_flags = np.ravel(reject.get("gcompreject", []))
    return replace(
        contents,
        bad_spans=[*contents.bad_spans, *_find_rejected_epochs(contents, reject)],
        transforms=_make_component_removal(contents, struct, component_flags),
        breaks=[*contents.breaks, *_find_cleaning_breaks(contents, struct)],
    )


def _read_events(struct: Struct, segment_samples: int, rate: float) -> list[Event]:
    """Return the events. Their latencies count samples from 1, and run on through the epochs."""
    events = []
    for event in list_structs(struct.get("event", [])):
        latency = get_first_number(event.get("latency"))
        if latency is None or not np.isfinite(latency):
            continue
        segment, start = divmod(latency - 1, segment_samples)
        stop = start + np.nan_to_num(get_first_number(event.get("duration")) or 0)
        events.append(Event(str(event.get("type")), int(segment), start / rate, stop / rate))
    return events


def read_eeglab(struct: Struct, request: Request, _: Path) -> Contents:
    """Read an `EEG` struct that was saved in a MATLAB file together with its signals."""
    if isinstance(struct["data"], str):
        raise InputError(
            f"Its signals are in {struct['data']}. Save it from EEGLAB as a .set file."
        )
    segments = arrange_segments(struct["data"], request.axes or ("channel", "sample", "epoch"))[0]
    labels = collect_strings(list_structs(struct["chanlocs"]), "labels")
    rate = get_first_number(struct["srate"]) or 0
    contents = Contents(
        segments,
        rate,
        labels if any(labels) else None,
        epoched=len(segments) > 1,
        annotations=_read_events(struct, segments[0].shape[1], rate),
    )
    return add_eeglab_marks(contents, struct)

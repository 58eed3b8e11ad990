"""EEGLAB's `EEG` struct."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.inference.axes import as_segments
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    first_number,
    records_in,
    texts_under,
    with_types,
)
from numit.recordings.recording import Contents, Event, Request, Transform, numbered_channels


def with_eeglab_marks(contents: Contents, struct: Struct) -> Contents:
    types = texts_under(records_in(struct.get("chanlocs", [])), "type")
    contents = with_types(contents, contents.channels or numbered_channels(len(types)), types)
    marks = next(iter(records_in(struct.get("reject", []))), {})
    flags = (np.ravel(own) for key, own in marks.items() if re.fullmatch(r"(ica)?rej[a-z]+", key))
    rejected = [own for own in flags if contents.epoched and len(own) == len(contents.segments)]
    seconds = contents.segments[0].shape[1] / (contents.sampling_rate or 1)
    spans = [(int(at), 0.0, seconds) for at in np.flatnonzero(np.any(rejected, axis=0))]
    transforms = _flagged_components(contents, struct, np.ravel(marks.get("gcompreject", [])))
    return replace(
        contents,
        bad_spans=[*contents.bad_spans, *spans],
        transforms=transforms,
        breaks=[*contents.breaks, *_cleaned_joins(contents, struct)],
    )


def _cleaned_joins(contents: Contents, struct: Struct) -> list[tuple[int, int]]:
    """Where clean_rawdata cut samples out, unless the data have been cut again since."""
    more = next(iter(records_in(struct.get("etc", []))), {})
    kept = np.flatnonzero(more.get("clean_sample_mask", []))
    if contents.epoched or len(kept) != contents.segments[0].shape[1]:
        return []
    return [(0, int(at) + 1) for at in np.flatnonzero(np.diff(kept) > 1)]


def _flagged_components(contents: Contents, struct: Struct, flags: Array) -> list[Transform]:
    """Removing components clears their flags, so any that are flagged are still in the data."""
    if not (flagged := np.flatnonzero(flags)).size:
        return []
    unmixing = np.atleast_2d(struct["icaweights"]) @ struct["icasphere"]
    weights = np.eye(unmixing.shape[1]) - np.linalg.pinv(unmixing)[:, flagged] @ unmixing[flagged]
    every = contents.channels or numbered_channels(len(contents.segments[0]))
    used = np.ravel(struct.get("icachansind", [])).astype(int) - 1
    names = [every[at] for at in used] if used.size else list(every)
    return [Transform(f"the removal of {flagged.size} flagged component(s)", weights, names, names)]


def read_eeglab(struct: Struct, request: Request, _: Path) -> Contents:
    if isinstance(struct["data"], str):
        raise InputError(
            f"Its signals are in {struct['data']}. Save it from EEGLAB as a .set file."
        )
    segments = as_segments(struct["data"], request.axes or ("channel", "sample", "epoch"))[0]
    places, rate = records_in(struct["chanlocs"]), first_number(struct["srate"]) or 0
    labels = texts_under(places, "labels")
    contents = Contents(segments, rate, labels if any(labels) else None, epoched=len(segments) > 1)
    events = [
        Event(str(event.get("type")), int(segment), sample / rate, (sample + length) / rate)
        for event in records_in(struct.get("event", []))
        if (latency := first_number(event.get("latency"))) is not None and np.isfinite(latency)
        for segment, sample in [divmod(latency - 1, segments[0].shape[1])]
        for length in [np.nan_to_num(first_number(event.get("duration")) or 0)]
    ]
    return with_eeglab_marks(replace(contents, annotations=events), struct)

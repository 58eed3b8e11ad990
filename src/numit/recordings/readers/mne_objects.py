"""MNE's Raw and Epochs."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from numit.recordings.recording import SENSORS, Contents, Event

# MNE's and EEGLAB's marks where data were joined, and BrainVision's where it was paused.
_BREAK = re.compile(r"(?:edge |bad )?boundary$|new segment|dc correction", re.IGNORECASE)


def _not_brain(kinds: dict[str, str]) -> dict[str, str]:
    # Source time series are commonly typed "misc", in files that hold no sensors.
    brain = set(SENSORS).intersection(kinds.values()) or {"misc"}
    return {name: f"type {kind}" for name, kind in kinds.items() if kind not in brain}


def _meaning(event: Event) -> str | None:
    """A "break", a "bad" span or None. BrainVision puts a marker's type before its text."""
    name = event.name.lower().removeprefix("comment/")
    # The duration of an EEGLAB boundary is that of what was cut out, not of what follows.
    if _BREAK.match(name) and not (name.startswith("bad") and event.stop - event.start > 0.02):
        return "break"
    return "bad" if name.startswith(("bad", "edge")) else None


def with_annotations(contents: Contents, events: Sequence[Event]) -> Contents:
    """With the breaks and the bad spans that these annotations mark."""
    rate = contents.sampling_rate or 1
    # A boundary lies between two samples, or on the first one after it.
    breaks = [
        (e.segment, math.ceil(e.start * rate - 0.25)) for e in events if _meaning(e) == "break"
    ]
    bad = [e[1:] for e in events if _meaning(e) == "bad"]
    return replace(
        contents,
        events=[*contents.events, *([] if contents.epoched else events)],
        breaks=[*contents.breaks, *breaks],
        bad_spans=[*contents.bad_spans, *bad],
    )


def from_mne(instance: Any) -> Contents:
    info = instance.info
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    contents = Contents(
        [],
        info["sfreq"],
        info.ch_names,
        not_brain=_not_brain(kinds),
        bad_channels=info["bads"],
        kinds=kinds,
        passband=(info["highpass"], info["lowpass"]),
        geometry=info,
    )
    if not hasattr(instance, "drop_log"):
        marks = [
            Event(str(note["description"]), 0, start, start + note["duration"])
            for note in instance.annotations
            for start in [note["onset"] - instance.first_time]
        ]
        contents = replace(contents, segments=[instance.get_data(verbose="error")])
        return with_annotations(contents, marks)
    # This comes first, because it drops the epochs that were to be rejected.
    segments = instance.get_data(copy=False, verbose="error")
    events = [
        Event(name, int(number), 0, len(instance.times) / info["sfreq"])
        for name, code in instance.event_id.items()
        for number in np.flatnonzero(instance.events[:, 2] == code)
    ]
    marks = [
        Event(str(description), number, onset - instance.tmin, onset + duration - instance.tmin)
        for number, annotations in enumerate(instance.get_annotations_per_epoch())
        for onset, duration, description, *_ in annotations
    ]
    return with_annotations(
        replace(contents, segments=segments, epoched=True, events=events), marks
    )

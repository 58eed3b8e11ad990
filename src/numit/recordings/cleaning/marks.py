"""Acting on what a file marks, whatever its format: annotations, and transforms left unapplied."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from numit.errors import InputError, listed
from numit.recordings.recording import Contents, Event, Transform, numbered_channels

# Where data were joined: MNE's, EEGLAB's and ERPLAB's marks. Where paused: BrainVision's and ANT's.
_BREAK = re.compile(r"(?:edge |bad )?boundary$|-99(\.0)?$|new segment|dc correction|impedance$")
# MNE's and BrainVision's bad spans, and the artefacts of SPM and FieldTrip.
_BAD = re.compile(r"bad|edge|art[ei]fact")
_END = re.compile(r"(.*?)[ _/-]*(?:(start|begin|onset)|stop|end|offset)")


def meaning_of(mark: Event) -> str | None:
    """A "break", a "bad" span or None. BrainVision puts a marker's type before its text."""
    name = mark.name.lower().removeprefix("comment/")
    # The duration of an EEGLAB boundary is that of what was cut out, not of what follows.
    if _BREAK.match(name) and not (name.startswith("bad") and mark.stop - mark.start > 0.02):
        return "break"
    return "bad" if _BAD.match(name) else None


def _between_markers(marks: Sequence[Event]) -> Iterator[Event]:
    """Some tools mark a span's two ends, as in "Artifact start" and "Artifact end"."""
    opened: dict[tuple[str, int], float] = {}
    for mark in sorted(marks, key=lambda mark: mark.start):
        if end := _END.fullmatch(mark.name.lower()):
            if end[2]:
                opened.setdefault((end[1], mark.segment), mark.start)
            elif (start := opened.pop((end[1], mark.segment), None)) is not None:
                yield mark._replace(start=start)


def _annotated(contents: Contents) -> Contents:
    rate, marks = contents.sampling_rate or 1, contents.annotations
    # A boundary lies between two samples, or on the first one after it.
    breaks = [
        (m.segment, math.ceil(m.start * rate - 0.25)) for m in marks if meaning_of(m) == "break"
    ]
    bad = [mark for mark in marks if meaning_of(mark) == "bad"]
    return replace(
        contents,
        events=[*contents.events, *([] if contents.epoched else marks)],
        breaks=[*contents.breaks, *breaks],
        bad_spans=[*contents.bad_spans, *(m[1:] for m in (*bad, *_between_markers(bad)))],
    )


def _transformed(contents: Contents, transform: Transform) -> Contents:
    names = list(contents.channels or numbered_channels(len(contents.segments[0])))
    if missing := [name for name in transform.old if name not in names]:
        raise InputError(
            f"It stores {transform.name} for the channels {listed(missing)}, which it lacks. "
            "Apply or remove that, and save it again."
        )
    rows = [names.index(name) for name in transform.old]
    notes = [*contents.notes, f"applied what it stores unapplied: {transform.name}"]
    if list(transform.new) != list(transform.old):
        segments = [transform.weights @ segment[rows] for segment in contents.segments]
        return replace(contents, segments=segments, channels=transform.new, notes=notes)
    segments = [np.array(segment, float) for segment in contents.segments]
    for segment in segments:
        segment[rows] = transform.weights @ segment[rows]
    return replace(contents, segments=segments, notes=notes)


def acted_on(contents: Contents) -> Contents:
    """With its transforms applied, and the breaks and bad spans that its annotations mean."""
    for transform in contents.transforms:
        contents = _transformed(contents, transform)
    return _annotated(contents)

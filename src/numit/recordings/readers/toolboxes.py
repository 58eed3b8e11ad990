"""The MATLAB structs of FieldTrip, EEGLAB, Brainstorm and SPM, which describe their own signals."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.files.sources import brainstorm_channel_file
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.clock import Clock, ticks
from numit.recordings.readers.matlab import (
    LABEL_NAMES,
    RATE_NAMES,
    TIME_NAMES,
    find,
    load_matlab,
    require_matrices,
    texts,
)
from numit.recordings.readers.mne_objects import with_annotations
from numit.recordings.recording import Contents, Event, Request, numbered_channels

Struct = Mapping[str, Any]

_NOT_BRAIN = re.compile(
    r"ref|trig|stim|e[ck]g|eog|emg|headloc|clock|adc|misc|resp|phys|gsr|hlu|fiterr|no_?loc"
)
_KINDS = {"planar": "grad", "meg grad": "grad", "mag": "mag", "meg": "mag"}
_KINDS |= {kind: kind for kind in ("seeg", "ecog", "eeg")}


def _records(value: Any) -> list[Struct]:
    """A struct array, of any length."""
    items = np.ravel(np.asarray(value, dtype=object)) if not isinstance(value, dict) else [value]
    return [item for item in items if isinstance(item, dict)]


def _field(records: Sequence[Struct], name: str) -> list[str]:
    return [own.strip() if isinstance(own := record.get(name), str) else "" for record in records]


def _typed(contents: Contents, labels: Sequence[str], types: Sequence[str]) -> Contents:
    kinds, others = {}, {}
    for label, kind in zip(labels, types, strict=False):
        if _NOT_BRAIN.search(kind.lower()):
            others[label] = f"type {kind}"
        elif found := next((own for word, own in _KINDS.items() if word in kind.lower()), None):
            kinds[label] = found
    return replace(contents, kinds=contents.kinds | kinds, not_brain=contents.not_brain | others)


def _number(value: Any) -> float | None:
    return float(np.ravel(value)[0]) if value is not None and np.size(value) else None


def _timed(contents: Contents, times: Any) -> Contents:
    """`times` has a row for each trial, or one for all."""
    rows = times if isinstance(times, list) or np.ndim(times) == 2 else [times]
    clock = None
    breaks: list[tuple[int, int]] = []
    for number, (row, segment) in enumerate(zip(rows, contents.segments, strict=False)):
        if np.size(row) == segment.shape[1] > 1:
            step, jumps = ticks(np.ravel(row))
            clock, breaks = clock or Clock(step), [*breaks, *((number, jump) for jump in jumps)]
    return replace(contents, clock=clock, breaks=breaks)


def _fieldtrip(struct: Struct, request: Request, _: Path) -> Contents:
    require_matrices(struct["trial"])
    segments = as_segments(struct["trial"], request.axes or ("epoch", "channel", "sample"))[0]
    rate, labels = _number(find(struct, RATE_NAMES)[1]), texts(find(struct, LABEL_NAMES)[1])
    grads = (own.get("grad") for own in (struct, *_records(struct.get("hdr", []))))
    grad = next((own for own in grads if isinstance(own, dict)), None)
    contents = Contents(segments, rate, labels, epoched=len(segments) > 1, geometry=grad)
    for part in (struct.get(name) for name in ("hdr", "grad", "elec")):
        if isinstance(part, dict):
            contents = _typed(
                contents, texts(part.get("label")) or [], texts(part.get("chantype")) or []
            )
    return _timed(contents, find(struct, TIME_NAMES)[1])


def _eeglab(struct: Struct, request: Request, _: Path) -> Contents:
    if isinstance(struct["data"], str):
        raise InputError(
            f"Its signals are in {struct['data']}. Save it from EEGLAB as a .set file."
        )
    segments = as_segments(struct["data"], request.axes or ("channel", "sample", "epoch"))[0]
    places, rate = _records(struct["chanlocs"]), _number(struct["srate"]) or 0
    labels = _field(places, "labels")
    contents = Contents(segments, rate, labels if any(labels) else None, epoched=len(segments) > 1)
    events = [
        Event(str(event.get("type")), int(segment), sample / rate, (sample + length) / rate)
        for event in _records(struct.get("event", []))
        if (latency := _number(event.get("latency"))) is not None and np.isfinite(latency)
        for segment, sample in [divmod(latency - 1, segments[0].shape[1])]
        for length in [np.nan_to_num(_number(event.get("duration")) or 0)]
    ]
    return with_annotations(_typed(contents, labels, _field(places, "type")), events)


def _brainstorm(struct: Struct, _: Request, path: Path) -> Contents:
    if not isinstance(data := struct["F"], np.ndarray):
        raise InputError("This is Brainstorm's link to a raw file. Give that file instead.")
    places = [
        place
        for file in brainstorm_channel_file(path)
        for place in _records(load_matlab(file).get("Channel", []))
    ]
    contents = _timed(Contents([data]), struct.get("Time"))
    labels = numbered_channels(len(data))
    if len(places) == len(data):
        labels = _field(places, "Name")
        contents = _typed(contents, labels, _field(places, "Type"))
    else:
        contents = replace(
            contents, notes=["no channel file lies beside it to give names and types"]
        )
    bad = [
        label
        for label, flag in zip(labels, np.ravel(struct["ChannelFlag"]), strict=True)
        if flag < 0
    ]
    clock = contents.clock and contents.clock._replace(unit="s")
    return replace(contents, channels=labels, bad_channels=bad, clock=clock)


def _spm(struct: Struct, _: Request, path: Path) -> Contents:
    """The struct is only a header. The samples are in the .dat file of the same name."""
    if not (file := path.with_suffix(".dat")).exists():
        raise InputError(f"This is an SPM header, and its signals, {file.name}, are not beside it.")
    channels, trials = _records(struct.get("channels", [])), _records(struct.get("trials", []))
    layout = struct["data"] if isinstance(struct["data"], dict) else {}
    shape = [len(channels), int(struct["Nsamples"]), max(len(trials), 1)]
    if "dim" in layout:
        shape = [*map(int, np.ravel(layout["dim"])), 1][: max(np.size(layout["dim"]), 3)]
    size, rest = divmod(file.stat().st_size, max(int(np.prod(shape)), 1))
    code = _number(layout["dtype"]) if not isinstance(layout.get("dtype", ""), str) else None
    if len(shape) > 3 or rest or size not in (4, 8) or code not in (None, {4: 16, 8: 64}[size]):
        raise InputError(
            f"This is an SPM header, and {file.name} does not hold its {shape} floating-point "
            "samples. Copy it again, or convert the time series with SPM's `ftraw`."
        )
    segments = list(np.fromfile(file, f"<f{size}").reshape(shape[::-1]).mT)
    rate, labels = float(struct["Fsample"]), _field(channels, "label")
    seconds = shape[1] / rate
    contents = Contents(
        segments,
        rate,
        labels or None,
        epoched=len(segments) > 1,
        bad_channels=[
            name for name, own in zip(labels, channels, strict=True) if _number(own.get("bad"))
        ],
        bad_spans=[(at, 0, seconds) for at, own in enumerate(trials) if _number(own.get("bad"))],
        events=[Event(name, at, 0, seconds) for at, name in enumerate(_field(trials, "label"))],
    )
    types = [re.sub("(?i)^other$", "misc", kind) for kind in _field(channels, "type")]
    return _typed(contents, labels, types if set(types) != {"misc"} else [])


_BY_FIELDS = {
    ("trial",): _fieldtrip,
    ("data", "srate", "chanlocs"): _eeglab,
    ("F", "ChannelFlag"): _brainstorm,
    ("data", "Nsamples", "Fsample"): _spm,
}


def reader_of(value: Any) -> Callable[[Struct, Request, Path], Contents] | None:
    """The reader of a struct that one of these toolboxes made."""
    if not isinstance(value, dict):
        return None
    if "trial" in value and not (isinstance(value["trial"], list) or np.ndim(value["trial"]) > 1):
        return None  # It numbers the trials.
    return next((read for fields, read in _BY_FIELDS.items() if set(fields) <= set(value)), None)

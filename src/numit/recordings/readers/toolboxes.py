"""The MATLAB structs of FieldTrip, EEGLAB, Brainstorm, SPM and CONN, which describe themselves."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.files.sources import brainstorm_channel_file
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.clock import Clock, ticks
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import (
    LABEL_NAMES,
    RATE_NAMES,
    TIME_NAMES,
    find,
    load_matlab,
    require_matrices,
    texts,
)
from numit.recordings.recording import Contents, Event, Request, Transform, numbered_channels

Struct = Mapping[str, Any]


def _records(value: Any) -> list[Struct]:
    """A struct array, of any length."""
    items = np.ravel(np.asarray(value, dtype=object)) if not isinstance(value, dict) else [value]
    return [item for item in items if isinstance(item, dict)]


def _field(records: Sequence[Struct], name: str) -> list[str]:
    return [own.strip() if isinstance(own := record.get(name), str) else "" for record in records]


def _typed(contents: Contents, labels: Sequence[str], types: Sequence[str]) -> Contents:
    stated = {
        label: kind
        for label, kind in zip(labels, types, strict=False)
        if kind not in ("", "unknown")
    }
    vouched = [label for label, kind in stated.items() if kind.lower() != "eeg"]
    return replace(contents, types=contents.types | stated, vouched=[*contents.vouched, *vouched])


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


def _trial_codes(struct: Struct, count: int) -> list[Event]:
    """The first column of `trialinfo` names each trial."""
    info, events = np.asarray(struct.get("trialinfo", [])), []
    if info.dtype.kind in "fiu" and info.size and not info.size % count:
        codes = info.reshape(count, -1)[:, 0]
        events = [Event(f"{code:g}", at, 0, np.inf) for at, code in enumerate(codes)]
    return events


def _artefacts(struct: Struct, rate: float | None) -> list[Event]:
    """What the last step marked, by the samples of the recording that `sampleinfo` counts."""
    kinds = (
        kind
        for cfg in _records(struct.get("cfg", []))
        for kind in _records(cfg.get("artfctdef", []))
    )
    marked = (
        own.get("artifact", []) for kind in kinds for own in kind.values() if isinstance(own, dict)
    )
    spans = [span for own in marked if np.size(own) for span in np.atleast_2d(own)[:, :2]]
    return [
        Event("artefact", trial, (start - first) / rate, (stop + 1 - first) / rate)
        for trial, (first, last) in enumerate(np.reshape(struct.get("sampleinfo", []), (-1, 2)))
        for start, stop in np.array(spans, float)
        if rate and start <= last and stop >= first
    ]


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
    return _timed(
        replace(
            contents,
            events=_trial_codes(struct, len(segments)),
            annotations=_artefacts(struct, rate),
        ),
        find(struct, TIME_NAMES)[1],
    )


def with_eeglab_marks(contents: Contents, struct: Struct) -> Contents:
    types = _field(_records(struct.get("chanlocs", [])), "type")
    contents = _typed(contents, contents.channels or numbered_channels(len(types)), types)
    marks = next(iter(_records(struct.get("reject", []))), {})
    flags = (np.ravel(own) for key, own in marks.items() if re.fullmatch(r"(ica)?rej[a-z]+", key))
    rejected = [own for own in flags if contents.epoched and len(own) == len(contents.segments)]
    seconds = contents.segments[0].shape[1] / (contents.sampling_rate or 1)
    spans = [(int(at), 0.0, seconds) for at in np.flatnonzero(np.any(rejected, axis=0))]
    transforms = _flagged_components(contents, struct, np.ravel(marks.get("gcompreject", [])))
    return replace(contents, bad_spans=[*contents.bad_spans, *spans], transforms=transforms)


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
    return with_eeglab_marks(replace(contents, annotations=events), struct)


def _of_brainstorm(struct: Struct, data: Any) -> Contents:
    """An event's times go by `Time`: one row for moments, and two for spans."""
    if (_number(struct.get("nAvg")) or 1) > 1:
        refuse_an_average(f"`nAvg` is {_number(struct['nAvg']):g}")
    contents, origin = (
        _timed(Contents([data]), struct.get("Time")),
        _number(struct.get("Time")) or 0,
    )
    marks = []
    for event in _records(struct.get("Events", [])):
        times = np.reshape(event["times"], (-1, max(np.size(event.get("epochs", 1)), 1))) - origin
        is_bad = re.search(r"(?i)(?<![a-z])bad(?![a-z])", event["label"])
        marks += [
            Event("bad" if is_bad else event["label"], 0, own[0], own[-1])
            for own in times.T
            if own.size
        ]
    clock = contents.clock and contents.clock._replace(unit="s")
    return replace(contents, clock=clock, annotations=marks)


def _brainstorm(struct: Struct, _: Request, path: Path) -> Contents:
    if not isinstance(data := struct["F"], np.ndarray):
        raise InputError("This is Brainstorm's link to a raw file. Give that file instead.")
    places = [
        place
        for file in brainstorm_channel_file(path)
        for place in _records(load_matlab(file).get("Channel", []))
    ]
    contents = _of_brainstorm(struct, data)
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
    return replace(contents, channels=labels, bad_channels=bad)


def _scouts(struct: Struct, _: Request, __: Path) -> Contents:
    names = texts(struct["Description"])
    return replace(_of_brainstorm(struct, struct["Value"]), channels=names or None)


def _conn(struct: Struct, _: Request, __: Path) -> Contents:
    """Regions have one column and a place. Tissues and covariates are confounds."""
    names = texts(struct["names"]) or []
    columns = {name: np.asarray(own) for name, own in zip(names, struct["data"], strict=True)}
    places = dict(zip(names, struct.get("xyz", [[0, 0, 0]] * len(names)), strict=True))
    regions = [
        name
        for name, own in columns.items()
        if own.ndim == 1 and np.size(places[name]) == 3 and np.isfinite(places[name]).all()
        if not re.match(r"Grey Matter|White Matter|CSF|Effect of|QC_|scrubbing|realignment", name)
    ]
    data = np.array([columns[name] for name in regions], float)
    weights = struct["conditionweights"]
    outside = np.ravel(weights[0] if isinstance(weights, list) else weights) <= 0
    scrubbed = columns.get("scrubbing", np.empty(0))
    data[:, outside | (scrubbed.size > 0 and scrubbed.reshape(len(outside), -1).any(axis=1))] = (
        np.nan
    )
    return Contents([data[:, slice(*np.flatnonzero(~outside)[[0, -1]] + [0, 1])]], channels=regions)


def _spm(struct: Struct, _: Request, path: Path) -> Contents:
    """The struct is only a header. The samples are in the .dat file of the same name."""
    if not (file := path.with_suffix(".dat")).exists():
        raise InputError(f"This is an SPM header, and its signals, {file.name}, are not beside it.")
    if str(struct.get("type")) in ("evoked", "grandmean"):
        refuse_an_average("SPM's type `evoked`")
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
    contents = _typed(contents, labels, _field(channels, "type"))
    return _with_montage(replace(contents, annotations=_spm_events(trials)), struct.get("montage"))


def _spm_events(trials: Sequence[Struct]) -> list[Event]:
    """Their times count from the start of the recording, as each trial's onset does."""
    return [
        Event(str(name), at, start, start + (_number(event.get("duration")) or 0))
        for at, trial in enumerate(trials)
        for event in _records(trial.get("events", []))
        for start in [(_number(event.get("time")) or 0) - (_number(trial.get("onset")) or 0)]
        for name in (event.get("type"), event.get("value"))
        if isinstance(name, str)
    ]


def _with_montage(contents: Contents, montages: Any) -> Contents:
    """The online montage that is switched on has channels of its own."""
    if not isinstance(montages, dict) or not (number := _number(montages.get("Mind"))):
        return contents
    montage = _records(montages["M"])[int(number) - 1]
    weights = montage["tra"].toarray() if hasattr(montage["tra"], "toarray") else montage["tra"]
    old, new = (texts(montage[key]) or [] for key in ("labelorg", "labelnew"))
    channels, name = _records(montage.get("channels", [])), montage.get("name")
    transform = Transform(f"the weights of the online montage {name!r}", weights, old, new)
    bad = [label for label, own in zip(new, channels, strict=False) if _number(own.get("bad"))]
    contents = replace(contents, transforms=[transform], types={}, bad_channels=bad)
    return _typed(contents, new, _field(channels, "type"))


def _average(*_: Any) -> Contents:
    refuse_an_average("FieldTrip's `avg`")


def _spectrum(*_: Any) -> Contents:
    raise InputError("This is FieldTrip's spectrum. Give the signals that it was made from.")


_BY_FIELDS: dict[tuple[str, ...], Callable[[Struct, Request, Path], Contents]] = {
    ("trial",): _fieldtrip,
    ("data", "srate", "chanlocs"): _eeglab,
    ("F", "ChannelFlag"): _brainstorm,
    ("Value", "Description", "Time"): _scouts,
    ("data", "Nsamples", "Fsample"): _spm,
    ("data", "names", "conditionweights"): _conn,
    ("avg", "label"): _average,
    ("freq", "label"): _spectrum,
}


def reader_of(value: Any) -> Callable[[Struct, Request, Path], Contents] | None:
    """The reader of a struct that one of these toolboxes made."""
    if not isinstance(value, dict):
        return None
    if "trial" in value and not (isinstance(value["trial"], list) or np.ndim(value["trial"]) > 1):
        return None  # It numbers the trials.
    return next((read for fields, read in _BY_FIELDS.items() if set(fields) <= set(value)), None)

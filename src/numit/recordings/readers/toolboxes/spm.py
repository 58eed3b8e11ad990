"""SPM's M/EEG header, with its data file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import (
    texts,
)
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    first_number,
    records_in,
    texts_under,
    with_types,
)
from numit.recordings.recording import Contents, Event, Request, Transform


def read_spm(struct: Struct, _: Request, path: Path) -> Contents:
    """The struct is only a header. The samples are in the .dat file of the same name."""
    if not (file := path.with_suffix(".dat")).exists():
        raise InputError(f"This is an SPM header, and its signals, {file.name}, are not beside it.")
    if str(struct.get("type")) in ("evoked", "grandmean"):
        refuse_an_average("SPM's type `evoked`")
    channels, trials = records_in(struct.get("channels", [])), records_in(struct.get("trials", []))
    layout = struct["data"] if isinstance(struct["data"], dict) else {}
    shape = [len(channels), int(struct["Nsamples"]), max(len(trials), 1)]
    if "dim" in layout:
        shape = [*map(int, np.ravel(layout["dim"])), 1][: max(np.size(layout["dim"]), 3)]
    size, rest = divmod(file.stat().st_size, max(int(np.prod(shape)), 1))
    code = first_number(layout["dtype"]) if not isinstance(layout.get("dtype", ""), str) else None
    if len(shape) > 3 or rest or size not in (4, 8) or code not in (None, {4: 16, 8: 64}[size]):
        raise InputError(
            f"This is an SPM header, and {file.name} does not hold its {shape} floating-point "
            "samples. Copy it again, or convert the time series with SPM's `ftraw`."
        )
    segments = list(np.fromfile(file, f"<f{size}").reshape(shape[::-1]).mT)
    rate, labels = float(struct["Fsample"]), texts_under(channels, "label")
    seconds = shape[1] / rate
    contents = Contents(
        segments,
        rate,
        labels or None,
        epoched=len(segments) > 1,
        bad_channels=[
            name for name, own in zip(labels, channels, strict=True) if first_number(own.get("bad"))
        ],
        bad_spans=[
            (at, 0, seconds) for at, own in enumerate(trials) if first_number(own.get("bad"))
        ],
        events=[
            Event(name, at, 0, seconds) for at, name in enumerate(texts_under(trials, "label"))
        ],
    )
    contents = with_types(contents, labels, texts_under(channels, "type"))
    return _with_montage(replace(contents, annotations=_spm_events(trials)), struct.get("montage"))


def _spm_events(trials: Sequence[Struct]) -> list[Event]:
    """Their times count from the start of the recording, as each trial's onset does."""
    return [
        Event(str(name), at, start, start + (first_number(event.get("duration")) or 0))
        for at, trial in enumerate(trials)
        for event in records_in(trial.get("events", []))
        for start in [
            (first_number(event.get("time")) or 0) - (first_number(trial.get("onset")) or 0)
        ]
        for name in (event.get("type"), event.get("value"))
        if isinstance(name, str)
    ]


def _with_montage(contents: Contents, montages: Any) -> Contents:
    """The online montage that is switched on has channels of its own."""
    if not isinstance(montages, dict) or not (number := first_number(montages.get("Mind"))):
        return contents
    montage = records_in(montages["M"])[int(number) - 1]
    weights = montage["tra"].toarray() if hasattr(montage["tra"], "toarray") else montage["tra"]
    old, new = (texts(montage[key]) or [] for key in ("labelorg", "labelnew"))
    channels, name = records_in(montage.get("channels", [])), montage.get("name")
    transform = Transform(f"the weights of the online montage {name!r}", weights, old, new)
    bad = [label for label, own in zip(new, channels, strict=False) if first_number(own.get("bad"))]
    contents = replace(contents, transforms=[transform], types={}, bad_channels=bad)
    return with_types(contents, new, texts_under(channels, "type"))

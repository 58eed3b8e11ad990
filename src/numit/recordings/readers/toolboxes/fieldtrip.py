"""FieldTrip's raw data, and its results that are no time series."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.readers.matlab import (
    LABEL_NAMES,
    RATE_NAMES,
    TIME_NAMES,
    find,
    require_matrices,
    texts,
)
from numit.recordings.readers.toolboxes.fields import (
    Struct,
    first_number,
    records_in,
    with_times,
    with_types,
)
from numit.recordings.recording import Contents, Event, Request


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
        for cfg in records_in(struct.get("cfg", []))
        for kind in records_in(cfg.get("artfctdef", []))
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


def read_fieldtrip(struct: Struct, request: Request, _: Path) -> Contents:
    require_matrices(struct["trial"])
    segments = as_segments(struct["trial"], request.axes or ("epoch", "channel", "sample"))[0]
    rate, labels = first_number(find(struct, RATE_NAMES)[1]), texts(find(struct, LABEL_NAMES)[1])
    grads = (own.get("grad") for own in (struct, *records_in(struct.get("hdr", []))))
    grad = next((own for own in grads if isinstance(own, dict)), None)
    contents = Contents(segments, rate, labels, epoched=len(segments) > 1, geometry=grad)
    for part in (struct.get(name) for name in ("hdr", "grad", "elec")):
        if isinstance(part, dict):
            contents = with_types(
                contents, texts(part.get("label")) or [], texts(part.get("chantype")) or []
            )
    return with_times(
        replace(
            contents,
            events=_trial_codes(struct, len(segments)),
            annotations=_artefacts(struct, rate),
        ),
        find(struct, TIME_NAMES)[1],
    )


def refuse_average(*_: Any) -> Contents:
    refuse_an_average("FieldTrip's `avg`")


def refuse_spectrum(*_: Any) -> Contents:
    raise InputError("This is FieldTrip's spectrum. Give the signals that it was made from.")

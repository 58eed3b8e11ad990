"""FieldTrip's raw data, and its results that are no time series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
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


def _marked(step: Struct) -> list[Array]:
    """The artefacts that one step marked, as the first and last sample of the recording."""
    kinds = (own for kinds in records_in(step.get("artfctdef", [])) for own in kinds.values())
    marked = (own.get("artifact", []) for own in kinds if isinstance(own, dict))
    return [span for own in marked if np.size(own) for span in np.atleast_2d(own)[:, :2]]


def _in_trials(spans: Sequence[Array], struct: Struct, rate: float | None) -> list[Event]:
    return [
        Event("artefact", trial, (start - first) / rate, (stop + 1 - first) / rate)
        for trial, (first, last) in enumerate(np.reshape(struct.get("sampleinfo", []), (-1, 2)))
        for start, stop in np.array(spans, float)
        if rate and start <= last and stop >= first
    ]


def _with_artefacts(contents: Contents, struct: Struct) -> Contents:
    """An earlier step's may have been corrected since, so only the last step's are left out."""
    steps = records_in(struct.get("cfg", []))
    while steps and len(earlier := records_in(steps[-1].get("previous", []))) == 1:
        steps += earlier
    last, before = ([span for s in own for span in _marked(s)] for own in (steps[:1], steps[1:]))
    rate, cautions = contents.sampling_rate, []
    if _in_trials(before, struct, rate) or (last and "sampleinfo" not in struct):
        cautions.append(
            "its `cfg` marks artefacts that were kept, as they are an earlier step's or it has no "
            "`sampleinfo`. If they are still in the data, run `ft_rejectartifact`"
        )
    return replace(contents, annotations=_in_trials(last, struct, rate), cautions=cautions)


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
    contents = replace(contents, events=_trial_codes(struct, len(segments)))
    return with_times(_with_artefacts(contents, struct), find(struct, TIME_NAMES)[1])


def refuse_average(*_: Any) -> Contents:
    refuse_an_average("FieldTrip's `avg`")


def refuse_spectrum(*_: Any) -> Contents:
    raise InputError("This is FieldTrip's spectrum. Give the signals that it was made from.")

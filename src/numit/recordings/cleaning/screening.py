"""The net under all formats: what the signals show, as gaps and as things to say."""

from dataclasses import dataclass, field

import numpy as np

from numit.arrays import Array
from numit.recordings.cleaning.epochs import Cutting
from numit.recordings.inference.anomalies import anomalies, described, inspected
from numit.recordings.inference.impostors import on_a_spectrum
from numit.recordings.inference.repeats import on_repeats_within
from numit.recordings.recording import Contents


@dataclass
class Screening:
    """`jumps` are (segment, the first sample at a new level)."""

    cautions: list[str]
    bad_spans: list[tuple[int, float, float]] = field(default_factory=list)
    jumps: list[tuple[int, int]] = field(default_factory=list)


def screened(
    contents: Contents, cutting: Cutting, rows: Array, rate: float, remove: bool
) -> Screening:
    places = cutting.epochs
    views = [contents.segments[segment][:, start:stop] for segment, start, stop in places]
    some = inspected(views, rows)
    pieces = [view[some].astype(float) for view in views]
    found = Screening([*on_a_spectrum(pieces[0]), *on_repeats_within(pieces)])
    for anomaly in anomalies(pieces, rate):
        is_removed = remove or anomaly.is_certain
        found.cautions += filter(None, [described(anomaly, pieces, places, rate, is_removed)])
        if is_removed:
            for (segment, start, _), mask in zip(places, anomaly.masks, strict=True):
                marked = (start + np.flatnonzero(mask)).tolist()
                found.bad_spans += [(segment, at / rate, (at + 1) / rate) for at in marked]
            for (segment, start, _), jumps in zip(places, anomaly.jumps, strict=False):
                found.jumps += [(segment, start + at) for at in jumps]
    return found

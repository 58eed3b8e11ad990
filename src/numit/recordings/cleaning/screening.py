"""Screening the signals themselves, whatever their format, for gaps to cut and for cautions."""

from dataclasses import dataclass, field

import numpy as np

from numit.arrays import Array
from numit.recordings.cleaning.epochs import Cutting, view_stretches
from numit.recordings.inference.anomalies import (
    choose_inspected_rows,
    describe_anomaly,
    find_anomalies,
)
from numit.recordings.inference.impostors import describe_likely_spectrum
from numit.recordings.inference.repeats import describe_repeated_samples
from numit.recordings.recording import Contents


@dataclass
class Screening:
    """What the screening found.

    `bad_spans` are (segment, start, stop) in seconds, and `jumps` are (segment, the first sample
    at a new level).
    """

    cautions: list[str]
    bad_spans: list[tuple[int, float, float]] = field(default_factory=list)
    jumps: list[tuple[int, int]] = field(default_factory=list)


def screen_signals(
    contents: Contents, cutting: Cutting, rows: Array, rate: float, remove_spikes: bool
) -> Screening:
    """Look for anomalies in the channels `rows` of the epochs, and mark the samples to leave out.

    An anomaly that is certain is always left out, and any other only with `remove_spikes`.
    """
    stretches = cutting.epochs
    views = view_stretches(contents.segments, stretches)
    inspected_rows = choose_inspected_rows(views, rows)
    pieces = [view[inspected_rows].astype(float) for view in views]
    screening = Screening(
        [*describe_likely_spectrum(pieces[0]), *describe_repeated_samples(pieces)]
    )
    for anomaly in find_anomalies(pieces, rate):
        is_removed = remove_spikes or anomaly.is_certain
        if caution := describe_anomaly(anomaly, pieces, stretches, rate, is_removed):
            screening.cautions.append(caution)
        if not is_removed:
            continue
        for (segment, start, _), mask in zip(stretches, anomaly.masks, strict=True):
            for sample in (start + np.flatnonzero(mask)).tolist():
                screening.bad_spans.append((segment, sample / rate, (sample + 1) / rate))
        # Most kinds of anomaly have no list of jumps at all.
        for (segment, start, _), jumps in zip(stretches, anomaly.jumps, strict=False):
            screening.jumps += [(segment, start + jump) for jump in jumps]
    return screening

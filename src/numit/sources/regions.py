"""Recordings of an atlas's regions, from recordings of MEG sensors."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.anatomy.atlas import Atlas, read_atlas
from numit.errors import InputError, InputWarning, about
from numit.notes import Kind, is_kind
from numit.recordings.cleaning.pooling import rows_of
from numit.recordings.cleaning.preprocess import covariance_of
from numit.recordings.cleaning.rank import rank, rounding_noise
from numit.recordings.read import read_recording
from numit.recordings.recording import Recording, gathered
from numit.sources.beamformer import lcmv
from numit.sources.head import lead_field
from numit.sources.helmet import Helmet, helmet_of

_SAME_PLACE = 0.001  # metres
_FEWEST_SENSORS, _SAMPLES_PER_SENSOR = 30, 3

# What the quality table says of the step.
Facts = dict[str, Any]


def _is_same(first: Helmet, second: Helmet) -> bool:
    """Cleaning each recording apart changes its `mixing`, and not where the coils were."""
    if first.channels != second.channels or np.shape(first.mixing) != np.shape(second.mixing):  # type: ignore[arg-type]
        return False
    if first.mixing is not None:
        coils = [[channel["loc"][:3] for channel in own.info["chs"]] for own in (first, second)]
        return bool(np.ptp(coils, axis=0).max() < _SAME_PLACE)
    same_grade = first.info.compensation_grade == second.info.compensation_grade
    return same_grade and np.abs(first.positions - second.positions).max() < _SAME_PLACE


def _with_one_filter(
    recordings: Sequence[Recording], helmet: Helmet, head: Path | None, atlas: Atlas
) -> list[tuple[Recording, Facts]]:
    rows = [rows_of(recording, helmet.channels) for recording in recordings]
    covariances, ranks = [], []
    for recording, own in zip(recordings, rows, strict=True):
        covariances.append(covariance_of(recording.epochs)[np.ix_(own, own)])
        ranks.append(int(rank(covariances[-1], rounding_noise(recording.epochs)[own])))
    if min(ranks) < _FEWEST_SENSORS:
        raise InputError(
            f"Its {len(helmet.channels)} MEG channels have a rank of {min(ranks)}, and a "
            f"beamformer needs {_FEWEST_SENSORS}. Give a longer recording of the whole helmet."
        )
    samples = sum(epoch.shape[1] for recording in recordings for epoch in recording.epochs)
    if samples < _SAMPLES_PER_SENSOR * len(helmet.channels):
        raise InputError(
            f"It has {samples} samples of {len(helmet.channels)} MEG channels, too few for their "
            f"covariance. Give at least {_SAMPLES_PER_SENSOR} samples for each channel."
        )
    covariance = np.mean(covariances, axis=0)
    field, notes = lead_field(helmet, atlas, head)
    # Cleaned apart, the recordings may each lack other directions.
    filters = lcmv(field, covariance, min(ranks), helmet.is_planar)
    results = []
    for recording, own, sensor_rank in zip(recordings, rows, ranks, strict=True):
        unplaced = np.delete(recording.channels, own).tolist()
        regions = replace(
            recording,
            epochs=gathered([filters.weights @ epoch[own] for epoch in recording.epochs]),
            channels=atlas.names,
            dropped_channels=recording.dropped_channels | dict.fromkeys(unplaced, "no MEG sensor"),
            notes=[
                *(n for n in recording.notes if not is_kind(n, Kind.MIXED_SENSORS)),
                *helmet.notes,
                *notes,
            ],
            geometry=None,
            scalp={},
        )
        facts = {"head": "template" if head is None else str(head), "sensors": len(own)}
        facts |= {"sensor_rank": sensor_rank, "leakage": float(np.median(filters.leakage))}
        results.append(
            (regions, facts | {"beamformer": "shared" if len(recordings) > 1 else "own"})
        )
    return results


def beamformed(
    recordings: Sequence[Recording], heads: Sequence[Path | None], atlas: Atlas, helmet: str
) -> list[tuple[Recording, Facts]]:
    """One subject's recordings. Those in one measured head position share a filter."""
    helmets = []
    for recording in recordings:
        with about(recording.source):
            helmets.append(helmet_of(recording, helmet))
    results: dict[int, tuple[Recording, Facts]] = {}
    for first in range(len(recordings)):
        if first not in results:
            is_measured = not any(
                is_kind(note, Kind.STANDARD_HELMET) for note in helmets[first].notes
            )
            alike = [first] + [
                other
                for other in range(first + 1, len(recordings))
                if is_measured
                and other not in results
                and heads[other] == heads[first]
                and _is_same(helmets[first], helmets[other])
            ]
            shared = helmets[first]
            if shared.mixing is not None:
                shared = replace(shared, mixing=np.mean([helmets[at].mixing for at in alike], 0))  # type: ignore[arg-type]
            with about(recordings[first].source):
                found = _with_one_filter(
                    [recordings[at] for at in alike], shared, heads[first], atlas
                )
            results |= zip(alike, found, strict=True)
    return [results[at] for at in range(len(recordings))]


def to_regions(
    recording: Any,
    *,
    atlas: str | os.PathLike[str] = "aal90",
    head: str | os.PathLike[str] | None = None,
    helmet: str = "recorded",
) -> Recording:
    """The signal of each region of an atlas, by an LCMV beamformer, at the recording's own rate.

    With the template head, averages over random sets of regions hold up, and claims about single
    regions do not.

    Parameters
    ----------
    recording
        Sensor-level MEG: MNE Raw or Epochs, a path, or a `Recording` that was read from one.
    atlas
        "aal90", or the path of a table with the columns region, x, y and z, in MNI millimetres.
    head
        The path of the subject's own forward model or anatomy. None takes MNE's template.
    helmet
        "standard" stands in for missing sensor positions, or a missing head position.
    """
    for name, path in (("atlas", atlas), ("head", "" if head is None else head)):
        if not isinstance(path, str | os.PathLike):
            raise InputError(
                f"`{name}` must be a path, not a {type(path).__name__}. Save it first."
            )
    regions = read_atlas(atlas)
    if not isinstance(recording, Recording):
        recording = read_recording(recording)
    ((found, facts),) = beamformed(
        [recording], [None if head is None else Path(head)], regions, helmet
    )
    for note in (
        note for note in found.notes if is_kind(note, Kind.STANDARD_HELMET, Kind.HEAD_OFF_CENTRE)
    ):
        warnings.warn(f"{recording.source} {note}.", InputWarning, stacklevel=2)
    summary = "beamformed from {sensors} sensors of rank {sensor_rank}: leakage {leakage:.2f}"
    return replace(found, notes=[*found.notes, summary.format(**facts)])

"""What the BIDS files beside a recording say of it."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.errors import InputError, prefix_errors
from numit.files.sheets import read_sheet_rows
from numit.files.sources import find_sidecars
from numit.files.text import parse_number, read_text
from numit.recordings.cleaning.marks import classify_mark
from numit.recordings.recording import Contents, Event, fold_channel_name

_EVENT_NAME_COLUMNS = ("trial_type", "value", "type")
_PHYSIOLOGICAL_TYPES = {"eog", "heog", "veog", "ecg", "emg"}
_DERIVATIVE_ENTITIES = ("_desc-", "_proc-")
_DURATION_TOLERANCE_SECONDS = 1


def _apply_channels_table(contents: Contents, path: Path) -> Contents:
    """Add the types and the bad channels that a channels.tsv gives."""
    spellings = {fold_channel_name(name): name for name in contents.channels or ()}
    rows_by_channel = {
        spellings[fold_channel_name(row["name"])]: row
        for _, row in read_sheet_rows(path, ["name"], ["type", "status"])
        if fold_channel_name(row["name"]) in spellings
    }
    if not rows_by_channel:
        return replace(
            contents, cautions=[*contents.cautions, f"{path.name} names none of its channels"]
        )
    types = {name: row["type"].lower() for name, row in rows_by_channel.items() if row.get("type")}
    types = {name: kind for name, kind in types.items() if kind != "n/a"}
    # Converters write EEG for every channel that nobody typed.
    is_curated = not _PHYSIOLOGICAL_TYPES.isdisjoint(types.values())
    vouched = [name for name, kind in types.items() if is_curated or kind != "eeg"]
    bad = [name for name, row in rows_by_channel.items() if row.get("status", "").lower() == "bad"]
    return replace(
        contents,
        types=contents.types | types,
        vouched=[*contents.vouched, *vouched],
        bad_channels=[*contents.bad_channels, *bad],
    )


def _read_events_table(path: Path) -> list[Event]:
    """Read an events.tsv. A row gives one event for each distinct name that it has."""
    events = []
    for number, row in read_sheet_rows(path, ["onset"], ["duration", *_EVENT_NAME_COLUMNS]):
        cells = dict.fromkeys(row.get(column, "") for column in _EVENT_NAME_COLUMNS)
        names = [name for name in cells if name not in ("", "n/a")]
        if not names or row["onset"] == "n/a":
            continue
        onset = parse_number(row["onset"])
        duration_text = row.get("duration", "").lower().replace("n/a", "").replace("nan", "")
        duration = parse_number(duration_text or "0")
        if onset is None or duration is None or not math.isfinite(onset + duration):
            raise InputError(f"Row {number} has no times in seconds. Correct it.")
        events += [Event(name, 0, onset, onset + duration) for name in names]
    return events


def _apply_events_table(contents: Contents, path: Path, is_inherited: bool) -> Contents:
    """Add the events of an events.tsv to the annotations, unless the recording is in epochs.

    The table `is_inherited` if it describes the original from which the recording was derived.
    """
    events = _read_events_table(path)
    notes = list(contents.notes)
    if (is_inherited or contents.epoched) and any(map(classify_mark, events)):
        use = "cannot be placed in epochs" if contents.epoched else "were timed from its own start"
        notes.append(f"the bad spans and breaks of {path.name} {use}")
    annotations = list(contents.annotations)
    if not contents.epoched:
        annotations += events
    return replace(contents, annotations=annotations, notes=notes)


def _read_json_sidecars(path: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Yield each JSON sidecar of a recording with its metadata, the nearest first."""
    for sidecar in find_sidecars(path, ".json"):
        with prefix_errors(sidecar.name):
            try:
                metadata = json.loads(read_text(sidecar))
            except ValueError as error:
                raise InputError(f"This is no JSON ({error}). Correct it.") from None
        if isinstance(metadata, dict):
            yield sidecar, metadata


def _is_inherited(sidecar: Path, path: Path) -> bool:
    """Tell whether a sidecar describes the original from which this recording was derived.

    A derivative may have been cropped or resampled since.
    """
    return any(
        entity in path.name and entity not in sidecar.name for entity in _DERIVATIVE_ENTITIES
    )


def find_sidecar_rate(path: Path, requested_rate: float | None) -> float | None:
    """Return the sampling rate in the nearest JSON sidecar that states one, or else None.

    The user's `requested_rate` overrules the sidecar of a derivative's original, giving None too.
    """
    for sidecar, metadata in _read_json_sidecars(path):
        rate = metadata.get("SamplingFrequency")
        repetition_time = metadata.get("RepetitionTime")
        if isinstance(repetition_time, int | float) and repetition_time > 0:
            rate = 1 / repetition_time
        if isinstance(rate, int | float):
            return None if requested_rate and _is_inherited(sidecar, path) else rate
    return None


def _check_duration(contents: Contents, path: Path) -> list[str]:
    """Return a caution if a continuous derivative does not last as long as its sidecar says."""
    seconds = contents.segments[0].shape[1] / (contents.sampling_rate or 1)
    is_derived = any(entity in path.name for entity in _DERIVATIVE_ENTITIES)
    if not is_derived or contents.epoched:
        return []
    for sidecar, metadata in _read_json_sidecars(path):
        stated_seconds = metadata.get("RecordingDuration")
        if not isinstance(stated_seconds, int | float):
            continue
        if abs(stated_seconds - seconds) > _DURATION_TOLERANCE_SECONDS:
            return [
                f"it lasts {seconds:g} s at {contents.sampling_rate:g} Hz, and {sidecar.name} says "
                f"{stated_seconds:g} s. So the original's events were not used. If it was "
                "resampled, give `sampling_rate`"
            ]
        break  # Only the nearest statement counts.
    return []


def apply_sidecars(contents: Contents, path: Path) -> Contents:
    """Add what the nearest channels.tsv and events.tsv say of the recording at `path`.

    The `contents` must have their sampling rate already.
    """
    for sidecar in find_sidecars(path, "_channels.tsv")[:1]:
        with prefix_errors(sidecar.name):
            contents = _apply_channels_table(contents, sidecar)
    duration_cautions = _check_duration(contents, path)
    for sidecar in find_sidecars(path, "_events.tsv")[:1]:
        is_inherited = _is_inherited(sidecar, path)
        if not (is_inherited and duration_cautions):
            with prefix_errors(sidecar.name):
                contents = _apply_events_table(contents, sidecar, is_inherited)
    return replace(contents, cautions=[*contents.cautions, *duration_cautions])

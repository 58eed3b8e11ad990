"""What the BIDS files beside a recording say of it."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.errors import InputError, about
from numit.files.sheets import typed_rows
from numit.files.sources import sidecars
from numit.files.text import as_number, read_text
from numit.recordings.cleaning.marks import meaning_of
from numit.recordings.recording import Contents, Event, folded

_NAMING = ("trial_type", "value", "type")  # The columns in which an event has its name.


def _with_channels(contents: Contents, path: Path) -> Contents:
    own = {folded(name): name for name in contents.channels or ()}
    rows = [row for _, row in typed_rows(path, ["name"], ["type", "status"])]
    known = {own[folded(row["name"])]: row for row in rows if folded(row["name"]) in own}
    if not known:
        return replace(
            contents, cautions=[*contents.cautions, f"{path.name} names none of its channels"]
        )
    types = {name: row["type"].lower() for name, row in known.items() if row.get("type")}
    types = {name: kind for name, kind in types.items() if kind != "n/a"}
    # Converters write EEG for every channel that nobody typed.
    is_curated = bool({"eog", "heog", "veog", "ecg", "emg"} & set(types.values()))
    bad = [name for name, row in known.items() if row.get("status", "").lower() == "bad"]
    return replace(
        contents,
        types=contents.types | types,
        vouched=[*contents.vouched, *(n for n in types if is_curated or types[n] != "eeg")],
        bad_channels=[*contents.bad_channels, *bad],
    )


def _with_events(contents: Contents, path: Path, is_inherited: bool) -> Contents:
    events = []
    for number, row in typed_rows(path, ["onset"], ["duration", *_NAMING]):
        times = [
            row["onset"],
            row.get("duration", "").lower().replace("n/a", "").replace("nan", "") or "0",
        ]
        names = dict.fromkeys(row.get(column, "") for column in _NAMING)
        for name in (name for name in names if name not in ("", "n/a") and times[0] != "n/a"):
            onset, duration = map(as_number, times)
            if onset is None or duration is None or not math.isfinite(onset + duration):
                raise InputError(f"Row {number} has no times in seconds. Correct it.")
            events.append(Event(name, 0, onset, onset + duration))
    notes = []
    if (is_inherited or contents.epoched) and any(map(meaning_of, events)):
        use = "cannot be placed in epochs" if contents.epoched else "were timed from its own start"
        notes.append(f"the bad spans and breaks of {path.name} {use}")
    marks = [*contents.annotations, *([] if contents.epoched else events)]
    return replace(contents, annotations=marks, notes=[*contents.notes, *notes])


def _facts(path: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for sidecar in sidecars(path, ".json"):
        with about(sidecar.name):
            try:
                facts = json.loads(read_text(sidecar))
            except ValueError as error:
                raise InputError(f"This is no JSON ({error}). Correct it.") from None
        if isinstance(facts, dict):
            yield sidecar, facts


def _describes_the_original(sidecar: Path, path: Path) -> bool:
    """A derivative may have been cropped or resampled since."""
    return any(key in path.name and key not in sidecar.name for key in ("_desc-", "_proc-"))


def sidecar_rate(path: Path, given: float | None) -> float | None:
    """The nearest description of a table's rate. The `given` one overrules an original's."""
    for sidecar, facts in _facts(path):
        rate = facts.get("SamplingFrequency")
        if isinstance(seconds := facts.get("RepetitionTime"), int | float) and seconds > 0:
            rate = 1 / seconds
        if isinstance(rate, int | float):
            return None if given and _describes_the_original(sidecar, path) else rate
    return None


def _on_another_length(contents: Contents, path: Path) -> list[str]:
    seconds = contents.segments[0].shape[1] / (contents.sampling_rate or 1)
    is_derived = "_desc-" in path.name or "_proc-" in path.name
    for sidecar, facts in _facts(path) if is_derived and not contents.epoched else ():
        if isinstance(stated := facts.get("RecordingDuration"), int | float):
            return [
                f"it lasts {seconds:g} s at {contents.sampling_rate:g} Hz, and {sidecar.name} says "
                f"{stated:g} s. So the original's events were not used. If it was resampled, give "
                "`sampling_rate`"
            ] * (abs(stated - seconds) > 1)
    return []


def with_sidecars(contents: Contents, path: Path) -> Contents:
    """`contents` has its sampling rate."""
    for sidecar in sidecars(path, "_channels.tsv")[:1]:
        with about(sidecar.name):
            contents = _with_channels(contents, sidecar)
    cautions = _on_another_length(contents, path)
    for sidecar in sidecars(path, "_events.tsv")[:1]:
        is_inherited = _describes_the_original(sidecar, path)
        if not (is_inherited and cautions):
            with about(sidecar.name):
                contents = _with_events(contents, sidecar, is_inherited)
    return replace(contents, cautions=[*contents.cautions, *cautions])

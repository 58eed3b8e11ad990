"""What the BIDS files beside a recording say of it."""

import json
from dataclasses import replace
from pathlib import Path

from numit.errors import InputError, about
from numit.files.sheets import typed_rows
from numit.files.sources import sidecars
from numit.files.text import read_text
from numit.recordings.recording import Contents, Event

_NAMING = ("trial_type", "value", "type")  # The columns in which an event has its name.


def _with_channels(contents: Contents, path: Path) -> Contents:
    own = {name.casefold(): name for name in contents.channels or ()}
    rows = [row for _, row in typed_rows(path, ["name"], ["type", "status"])]
    known = {own[row["name"].casefold()]: row for row in rows if row["name"].casefold() in own}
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


def _with_events(contents: Contents, path: Path) -> Contents:
    events = []
    for number, row in typed_rows(path, ["onset"], ["duration", *_NAMING]):
        times = [row["onset"], row.get("duration", "").replace("n/a", "") or "0"]
        names = dict.fromkeys(row.get(column, "") for column in _NAMING)
        for name in (name for name in names if name not in ("", "n/a") and times[0] != "n/a"):
            try:
                onset, duration = map(float, times)
            except ValueError:
                raise InputError(f"Row {number} has no times in seconds. Correct it.") from None
            events.append(Event(name, 0, onset, onset + duration))
    marks = [*contents.annotations, *events]
    return contents if contents.epoched else replace(contents, annotations=marks)


def sidecar_rate(path: Path) -> float | None:
    """The nearest description of a table's rate."""
    for sidecar in sidecars(path, ".json"):
        with about(sidecar.name):
            try:
                facts = json.loads(read_text(sidecar))
            except ValueError as error:
                raise InputError(f"This is no JSON ({error}). Correct it.") from None
        if isinstance(seconds := facts.get("RepetitionTime"), int | float) and seconds > 0:
            return 1 / seconds
        if isinstance(rate := facts.get("SamplingFrequency"), int | float):
            return rate
    return None


def with_sidecars(contents: Contents, path: Path) -> Contents:
    """`contents` has its sampling rate."""
    for ending, apply in (("_channels.tsv", _with_channels), ("_events.tsv", _with_events)):
        for sidecar in sidecars(path, ending)[:1]:
            with about(sidecar.name):
                contents = apply(contents, sidecar)
    return contents

"""From recordings that a user holds in memory to the entries of a design."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from numit.cohort.entries import ONLY_GROUP, Entry, list_needed_columns
from numit.errors import InputError, quote_names, refuse, suggest_choice
from numit.recordings.recording import Recording
from numit.settings.resolve import resolve_settings

# The keys of `preprocessing` that act after a recording has been read.
_AFTER_READING = ("target_rate", "resampling", "line_noise", "sampling_rate")


def _split_key(key: Any) -> tuple[str, str, str]:
    if not isinstance(key, tuple) or len(key) not in (2, 3) or "" in key or None in key:
        raise InputError(
            f"The key {key!r} must be (subject, condition) or (group, subject, condition)."
        )
    if len(key) == 2:
        key = (ONLY_GROUP, *key)
    group, subject, condition = map(str, key)
    return group, subject, condition


def _read_cells(
    participants: pd.DataFrame | None, columns: Sequence[str], key: tuple[str, str, str]
) -> dict[str, str]:
    """Return the text that a sheet would have in these columns, in the row of one recording."""
    if participants is None or not columns:
        return {}
    rows = participants
    for name, value in zip(("group", "subject", "condition"), key, strict=True):
        if name in rows:
            rows = rows[rows[name].astype(str) == value]
    if len(rows) > 1:
        raise InputError(f"`participants` has {len(rows)} rows for {quote_names(key)}. Keep one.")
    cells = {name: rows[name].dropna() for name in columns}
    return {name: str(values.iloc[0]) if len(values) else "" for name, values in cells.items()}


def _check_participants(participants: Any, columns: Sequence[str]) -> Iterator[str]:
    if not isinstance(participants, pd.DataFrame):
        if columns or participants is not None:
            yield (
                "`covariates` and `outcomes` are columns of `participants`. Pass `participants` "
                "as a DataFrame, with the column `subject`."
            )
        return
    known = list(map(str, participants.columns))
    for name in ("subject", *columns):
        if name not in known:
            yield f"`participants` has no column {name!r}: {suggest_choice(name, known)}"


def _check_already_read(
    recordings: Mapping[Any, Any], settings: Mapping[str, Any]
) -> Iterator[str]:
    """Yield a problem if a setting would be ignored, as a `Recording` has been read already."""
    read = [key for key, data in recordings.items() if isinstance(data, Recording)]
    defaults, preprocessing = resolve_settings({})["preprocessing"], settings["preprocessing"]
    changed = [key for key in defaults if preprocessing[key] != defaults[key]]
    if read and (unusable := [key for key in changed if key not in _AFTER_READING]):
        yield (
            f"{read[0]!r} is a Recording, which has been read already, so {quote_names(unusable)} "
            "of `preprocessing` cannot act on it. Pass such settings to `read_recording`, or "
            "pass the data in place of a Recording."
        )


def list_entries(
    recordings: Mapping[Any, Any], participants: pd.DataFrame | None, settings: Mapping[str, Any]
) -> tuple[list[Entry], dict[Path, Any]]:
    """Return an entry for each recording, and the data in memory by the path in its entry.

    A recording that is no file gets a made-up path, which also names it in messages.
    """
    if not isinstance(recordings, Mapping) or not recordings:
        raise InputError("Give the recordings as a dictionary, such as {('s01', 'rest'): epochs}.")
    columns = list_needed_columns(settings)
    if isinstance(participants, pd.DataFrame) and "subject" in participants.index.names:
        # The index may repeat columns, as after `set_index(..., drop=False)`.
        participants = participants.drop(columns=participants.index.names, errors="ignore")
        participants = participants.reset_index()
    refuse(
        [*_check_participants(participants, columns), *_check_already_read(recordings, settings)]
    )
    entries, data_by_path = [], {}
    for key, data in recordings.items():
        names = _split_key(key)
        if len(key) != len(next(iter(recordings))):
            raise InputError(
                f"The key {key!r} is not as long as the first. Give every key a group, or give "
                "none a group."
            )
        if isinstance(data, str | os.PathLike):
            path = Path(data).expanduser()
        else:
            path = Path(*(quote(name, safe=" ") for name in names[-len(key) :]))
            data_by_path[path] = data
        cells = _read_cells(participants, columns, names)
        entries.append(Entry(*names, path, f"the key {key!r}", covariates=cells))
    return entries, data_by_path

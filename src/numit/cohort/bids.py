"""Recordings in a BIDS folder.

The names are read here, since mne-bids does not find the tables of regions that fMRI pipelines
write.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from numit.cohort.entries import ONLY_CONDITION, ONLY_GROUP, Entry, columns_needed
from numit.cohort.spelling import bids_label
from numit.errors import InputError, about, listed, suggestion
from numit.files.sheets import typed_rows

_SIGNALS = re.compile(
    r"(?P<entities>sub-[^_]+(?:_[a-z]+-[^_]+)*)_(?P<suffix>"
    r"(?:eeg|ieeg|meg|nirs|epo|raw)"
    r"(?=\.(?:edf|bdf|vhdr|set|fif|fif\.gz|ds|con|sqd|snirf|mefd|nwb)$)"
    r"|bold(?=\.nii(?:\.gz)?$)"
    r"|timeseries(?=\.(?:tsv|tsv\.gz|ptseries\.nii)$))\.(?P<extension>.*)"
)
# BIDS files that are no recordings of a brain.
_NOT_SIGNALS = {"sub": "emptyroom", "task": "noise", "acq": "crosstalk", "desc": "confounds"}
_LONG_NAMES = {"session": "ses", "acquisition": "acq", "processing": "proc", "subject": "sub"}
# Scans with opposite phase encoding are runs too.
_OF_RUNS = ("run", "dir")

Entities = dict[str, str]


def is_bids(folder: Path) -> bool:
    return any(path.is_dir() for path in folder.glob("sub-*"))


def _recordings(root: Path) -> Iterator[tuple[Path, Entities]]:
    for pattern in ("sub-*/*/sub-*", "sub-*/ses-*/*/sub-*"):
        for path in sorted(root.glob(pattern)):
            if name := _SIGNALS.fullmatch(path.name):
                entities = dict(pair.split("-", 1) for pair in name["entities"].split("_"))
                first_part = int(entities.pop("split", 1)) == 1
                if first_part and not _NOT_SIGNALS.items() & entities.items():
                    yield path, entities | {key: name[key] for key in ("suffix", "extension")}


def varying_entities(root: Path) -> dict[str, list[str]] | None:
    """Those of `task` and `ses` that differ between the recordings. None if there are none."""
    found = [entities for _, entities in _recordings(root)]
    values = {key: sorted({own[key] for own in found if key in own}) for key in ("task", "ses")}
    return {key: own for key, own in values.items() if len(own) > 1} if found else None


def _selected(
    root: Path, select: Mapping[str, Sequence[str]], images: bool
) -> dict[Path, Entities]:
    found = {path: own for path, own in _recordings(root) if (own["suffix"] == "bold") == images}
    others = {path: own for path, own in found.items() if own["suffix"] != "raw"}
    if others and "raw" not in select.get("suffix", ()):  # A pipeline's earlier steps.
        found = others
    if not found:
        raise InputError(
            "It has no EEG, MEG, iEEG or NIRS recording, and no `_timeseries` table. fMRI images "
            "are read only with `preprocessing.atlas_image`, and nothing else is then. If this is "
            "no BIDS folder, set `layout`."
        )
    for typed, values in select.items():
        key = _LONG_NAMES.get(typed, typed)
        known = sorted({entities[key] for entities in found.values() if key in entities})
        wanted = [bids_label(value, known).removeprefix(f"{key}-") for value in values]
        for value in (value for value in wanted if value not in known):
            advice = suggestion(value, known) if known else "no name has that entity."
            raise InputError(f"`bids.select` asks for {key}-{value}, which no file is: {advice}")
        found = {path: entities for path, entities in found.items() if entities.get(key) in wanted}
    return found


def _require_one_kind(found: Mapping[Path, Entities], condition: str | None) -> None:
    """Files that differ in anything but their run are not pooled."""
    first: dict[tuple[str, str | None], Path] = {}
    for path, entities in found.items():
        other = first.setdefault((entities["sub"], entities.get(condition or "")), path)
        differing = {key for key, _ in entities.items() ^ found[other].items()} - set(_OF_RUNS)
        if differing:
            remedy = (
                "Keep one with" if condition else "Name it in `bids.condition`, or keep one with"
            )
            raise InputError(
                f"{other.name} and {path.name} differ in {listed(sorted(differing))}, so they are "
                f"not runs of one condition. {remedy} `bids.select`."
            )


def _without_joined(found: dict[Path, Entities], notes: list[str]) -> dict[Path, Entities]:
    """XCP-D writes each run's table, and all of them end to end under a name without `run`."""

    def rest(entities: Entities) -> frozenset[tuple[str, str]]:
        return frozenset(item for item in entities.items() if item[0] not in _OF_RUNS)

    in_runs = {rest(own) for own in found.values() if own.keys() & set(_OF_RUNS)}
    joined = [
        path
        for path, own in found.items()
        if own["suffix"] == "timeseries" and frozenset(own.items()) in in_runs
    ]
    if joined:
        notes.append(
            f"{len(joined)} table(s) without a run, such as {joined[0].name}, lie beside their "
            "runs. They were taken as those runs joined, and left out."
        )
    return {path: own for path, own in found.items() if path not in joined}


def _of_sessions(root: Path, subject: str, column: str, code_page: str | None) -> dict[str, str]:
    """A column of the subject's sessions.tsv, by session, if it has that."""
    if not (path := root / f"sub-{subject}/sub-{subject}_sessions.tsv").exists():
        return {}
    with about(path.name):
        rows = (row for _, row in typed_rows(path, ["session_id"], [column], code_page))
        given = ((row["session_id"].removeprefix("ses-"), row.get(column, "")) for row in rows)
        return {session: value for session, value in given if value not in ("", "n/a")}


def _participants(
    root: Path, group: str | None, covariates: Sequence[str], code_page: str | None
) -> dict[str, dict[str, str]]:
    if not (path := root / "participants.tsv").exists():
        if group or covariates:
            raise InputError(
                "It has no participants.tsv to take groups, covariates or outcomes from."
            )
        return {}
    needed = ["participant_id", *filter(None, [group]), *covariates]
    with about(path.name):
        rows = [cells for _, cells in typed_rows(path, needed, ["group"], code_page)]
        by_name = {row["participant_id"].removeprefix("sub-"): row for row in rows}
        if len(by_name) < len(rows):
            raise InputError("A participant is listed twice. Keep one row for each.")
    return by_name


def read_bids(root: Path, settings: Mapping[str, Any], notes: list[str]) -> list[Entry]:
    bids, covariates = settings["bids"], settings["covariates"]
    found = _selected(root, bids["select"], bool(settings["preprocessing"]["atlas_image"]))
    found = _without_joined(found, notes)
    names = {entities["sub"] for entities in found.values()}
    wanted, excluded = (
        {bids_label(name, names).removeprefix("sub-") for name in settings[key]}
        for key in ("subjects", "exclude_subjects")
    )
    wanted = (wanted or names) - excluded
    used = {path: entities for path, entities in found.items() if entities["sub"] in wanted}
    condition = _LONG_NAMES.get(bids["condition"], bids["condition"])
    for entities in used.values():
        if condition and condition not in entities:
            values = _of_sessions(root, entities["sub"], condition, settings["sheet_encoding"])
            if entities.get("ses") in values:
                entities[condition] = values[entities["ses"]]
    if condition and (without := [path for path in used if condition not in used[path]]):
        advice = suggestion(condition, used[without[0]])
        raise InputError(
            f"`bids.condition` is {condition!r}, which {without[0].name} lacks, as does its "
            f"sessions.tsv: {advice}"
        )
    _require_one_kind(used, condition)

    code_page, outcomes = settings["sheet_encoding"], settings["outcomes"]
    of_sessions = {
        (subject, key): _of_sessions(root, subject, key, code_page)
        for subject in names & wanted
        for key in outcomes
    }
    elsewhere = {key for (_, key), values in of_sessions.items() if values}
    needed = [key for key in columns_needed(settings) if key in covariates or key not in elsewhere]
    people = _participants(root, bids["group"], needed, code_page)

    def cell(entities: Entities, key: str) -> str:
        of_subject = people.get(entities["sub"], {}).get(key, "")
        return of_sessions.get((entities["sub"], key), {}).get(entities.get("ses", ""), of_subject)

    column = bids["group"] or next(("group" for row in people.values() if "group" in row), None)
    if column and not bids["group"]:
        notes.append("The groups are those of the column 'group' in participants.tsv.")
    if absent := sorted(set(people) - names - excluded):
        notes.append(f"participants.tsv lists {listed(absent)}, of whom there is no recording.")
    groups = {name: people.get(name, {}).get(column or "", "") for name in names}
    if column and (lost := sorted(n for n in names & wanted if groups[n] in ("", "n/a"))):
        raise InputError(
            f"participants.tsv gives no {column!r} for {listed(lost)}. Fill it in, or list them "
            "in `exclude_subjects`."
        )
    return [
        Entry(
            groups[entities["sub"]] or ONLY_GROUP,
            entities["sub"],
            entities.get(condition, ONLY_CONDITION),
            path,
            origin=path.name,
            run=" ".join(entities[key] for key in _OF_RUNS if key in entities),
            covariates={key: cell(entities, key) for key in columns_needed(settings)},
        )
        for path, entities in found.items()
    ]

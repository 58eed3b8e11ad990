"""From a study's settings to its design."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.cohort import pattern, simulated_groups
from numit.cohort.bids import is_bids, read_bids
from numit.cohort.design import Design, arranged
from numit.cohort.download import read_listing
from numit.cohort.entries import Entry, columns_needed, file_name
from numit.cohort.sheet import missing_files, read_sheet, unlisted_beside
from numit.cohort.spelling import spelled_alike
from numit.errors import InputError, about, collected, listed

Settings = Mapping[str, Any]


def source(settings: Settings) -> str:
    """Where the recordings come from: "local", "download" or "simulation"."""
    if settings["recordings"] is not None:
        return "local"
    return "download" if settings["download"]["url"] else "simulation"


def simulated_path(settings: Settings, group: str, subject: str, condition: str) -> Path:
    return Path(
        "results", file_name(settings["study"]), "simulated", group, f"{subject}_{condition}.mat"
    )


def listing_path(settings: Settings) -> Path:
    return Path(settings["download"]["folder"], "listing.tsv")


def _layout(settings: Settings) -> str:
    if settings["layout"] is None:
        raise InputError(
            "A folder or a download needs `layout` to say how its files are named, such as "
            "'{subject}_{condition}.edf'."
        )
    return settings["layout"]


def _path(settings: Settings) -> Path:
    return Path(settings["recordings"] or "").expanduser()


def _is_bids(settings: Settings) -> bool:
    return source(settings) == "local" and settings["layout"] is None and is_bids(_path(settings))


def _with_hypnograms(entries: Sequence[Entry], pattern: str | None) -> list[Entry]:
    def path(entry: Entry) -> Path | None:
        filled = re.sub(
            r"\{(group|subject|run)\}", lambda key: getattr(entry, key[1]), pattern or ""
        )
        return entry.hypnogram or (Path(filled).expanduser() if pattern else None)

    return [replace(entry, hypnogram=path(entry)) for entry in entries]


def _entries(settings: Settings, notes: list[str], problems: list[str]) -> list[Entry]:
    if source(settings) == "simulation":
        return [
            Entry(group, subject, condition, simulated_path(settings, group, subject, condition))
            for group, subject in simulated_groups.members(settings["simulation"]["subjects"])
            for condition in simulated_groups.CONDITIONS
        ]
    if source(settings) == "download":
        listing = listing_path(settings)
        with about(settings["download"]["url"]):
            # The owners of a dataset may sort its files into folders of their own.
            anywhere = "**/" + _layout(settings)
            return pattern.matching(anywhere, read_listing(listing), listing.parent)
    path = _path(settings)
    if path.is_file():
        return read_sheet(path, columns_needed(settings), settings["sheet_encoding"], problems)
    if _is_bids(settings):
        with about(path):
            return read_bids(path, settings, notes)
    with about("recordings"):
        if path.is_dir():
            return pattern.find(_layout(settings), path)
        if "{" in settings["recordings"]:
            return pattern.find(settings["recordings"])
        raise InputError(
            f"There is no sheet or folder {path.absolute()}. Give a sheet, a folder, or a "
            "pattern such as 'data/{subject}_{condition}.edf'."
        )


def on_unlisted(settings: Settings) -> list[str]:
    """For a sheet that could be read whole."""
    if not (sheet := _path(settings)).is_file():
        return []
    files = {entry.path for entry in _entries(settings, [], [])}
    others = unlisted_beside(files, sheet)
    return [f"{sheet} does not list {listed(others, 4)}, beside its recordings."] * bool(others)


def arrange_entries(
    entries: Sequence[Entry], settings: Settings, notes: list[str], problems: list[str]
) -> Design:
    """Make the design of the recordings that a sheet, a pattern or a caller has listed."""
    entries = _with_hypnograms(entries, settings["hypnograms"])
    entries, settings = spelled_alike(entries, settings, _is_bids(settings))
    return arranged(entries, settings, notes, problems)


def find_design(settings: Settings, problems: list[str]) -> Design:
    """As much of the design as can be made out. What is wrong is added to `problems`."""
    notes: list[str] = []
    with collected(problems):
        entries = _entries(settings, notes, problems)
        if entries or not problems:
            design = arrange_entries(entries, settings, notes, problems)
            used = {path for subject in design.subjects for path in subject.paths}
            if _path(settings).is_file():
                problems += missing_files(entry for entry in entries if entry.path in used)
            return design
    return Design()

"""The recordings that a sheet, a pattern or a folder lists, before they are arranged."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from numit.errors import InputError, lookalikes, suggestion
from numit.recordings.cleaning.parts import parsed

ONLY_GROUP = ONLY_CONDITION = "all"


@dataclass(frozen=True)
class Entry:
    """One recording. `origin` says where it was listed, and `covariates` has its outcomes too."""

    group: str
    subject: str
    condition: str
    path: Path
    origin: str = ""
    run: str = ""
    part: str | None = None
    covariates: Mapping[str, str] = field(default_factory=dict)
    head: Path | None = None
    hypnogram: Path | None = None


def file_name(name: str) -> str:
    """A name that is safe in any path. One that had to change gets a hash to keep it distinct."""
    safe = re.sub(r"^-|[^\w.-]|(?<!\w)\.|\.(?!\w)", "_", name, flags=re.ASCII)[:60]
    return name if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def columns_needed(settings: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys([*settings["covariates"], *settings["outcomes"]]))


def selected(
    entries: Sequence[Entry], settings: Mapping[str, Any], problems: list[str]
) -> list[Entry]:
    """The entries that the keys `groups`, `subjects` and `exclude_subjects` leave in."""
    groups, subjects = {e.group for e in entries}, {e.subject for e in entries}
    for key, known in (("groups", groups), ("subjects", subjects), ("exclude_subjects", subjects)):
        problems += [
            f"`{key}` names {name!r}, which has no recording: {suggestion(name, sorted(known))}"
            for name in settings[key]
            if name not in known
        ]
    wanted = set(settings["subjects"] or subjects) - set(settings["exclude_subjects"])
    kept = [
        entry
        for group in dict.fromkeys(settings["groups"] or [entry.group for entry in entries])
        for entry in entries
        if entry.group == group and entry.subject in wanted
    ]
    if not kept:
        problems.append(
            "`groups`, `subjects` and `exclude_subjects` leave no recording. Relax them."
        )
    return kept


def _duplicate(entry: Entry, first: Entry) -> str:
    if (entry.path, entry.part) == (first.path, first.part):
        return f"{entry.origin} is a duplicate of {first.origin}. Delete the repetition."
    both = f"{first.origin} and {entry.origin} both give subject {entry.subject!r}"
    runs = "If they are runs to pool, tell them apart by a column `run`, or {run} in a pattern."
    if entry.condition == ONLY_CONDITION:
        return f"{both}, and the list lacks 'condition'. Add it if they are conditions. {runs}"
    return f"{both} in condition {entry.condition!r}. {runs}"


def _overlaps(entries: Sequence[Entry]) -> Iterator[str]:
    """Time ranges of one file that would give the same samples to two recordings."""
    ranges: dict[tuple[str, Path, str | None], list[tuple[tuple[float, float], str]]] = {}
    for entry in entries:
        with suppress(InputError):  # Reading the file will say what is wrong with the part.
            name, seconds = parsed(entry.part)
            if seconds:
                ranges.setdefault((entry.group, entry.path, name), []).append(
                    (seconds, entry.origin)
                )
    for own in ranges.values():
        for ((_, end), first), ((start, _), second) in pairwise(sorted(own)):
            if start < end:
                yield f"The time ranges of {first} and {second} overlap. Correct one."


def listing_problems(entries: Sequence[Entry]) -> Iterator[str]:
    by_role: dict[tuple[str, ...], Entry] = {}
    by_file: dict[tuple[str, Path, str | None], Entry] = {}
    for entry in entries:
        first = by_role.setdefault((entry.group, entry.subject, entry.condition, entry.run), entry)
        sharer = by_file.setdefault(
            (entry.group, entry.path.absolute(), entry.part and entry.part.replace(" ", "")), entry
        )
        if first is not entry:
            yield _duplicate(entry, first)
        elif sharer is not entry:
            yield (
                f"{entry.origin} and {sharer.origin} both name {entry.path}. Correct one or, if "
                "the file holds several recordings, tell them apart by `file_part`."
            )
        if re.search(r"\{.*\}", str(entry.path)):
            yield f"{entry.path} has braces in its name, which Snakemake cannot follow. Rename it."
    yield from _overlaps(entries)
    yield from lookalikes("group", (entry.group for entry in entries))
    yield from lookalikes("condition", (entry.condition for entry in entries))
    yield from lookalikes("subject", (entry.subject for entry in entries))

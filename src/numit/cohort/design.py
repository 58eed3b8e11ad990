"""Which recordings make up a study, and the checks that they form testable pairs."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numit.errors import InputError, listed, suggestion

ONLY_GROUP = "all"


@dataclass(frozen=True)
class Entry:
    """One recording. `origin` says where it was listed, for messages."""

    group: str
    subject: str
    condition: str
    path: Path
    origin: str = ""


@dataclass(frozen=True)
class Subject:
    """One subject in one group, with a file for each condition, the baseline first."""

    group: str
    name: str
    paths: dict[str, Path]

    @property
    def key(self) -> str:
        return f"{file_name(self.group)}/{file_name(self.name)}"


def file_name(name: str) -> str:
    """A name that is safe in any path. One that had to change gets a hash to keep it distinct."""
    safe = re.sub(r"^-|[^\w.-]|(?<!\w)\.|\.(?!\w)", "_", name, flags=re.ASCII)[:60]
    return name if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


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


def _lookalikes(what: str, names: Iterable[str]) -> Iterator[str]:
    seen: dict[str, str] = {}
    for name in names:
        if seen.setdefault(folded := unicodedata.normalize("NFKC", name).casefold(), name) != name:
            yield (
                f"The {what}s {seen[folded]!r} and {name!r} differ only in letter case or "
                "encoding. Spell them alike, or give them distinct names."
            )


def _listing_problems(entries: Sequence[Entry]) -> Iterator[str]:
    by_role: dict[tuple[str, str, str], Entry] = {}
    by_file: dict[tuple[str, Path], Entry] = {}
    for entry in entries:
        first = by_role.setdefault((entry.group, entry.subject, entry.condition), entry)
        sharer = by_file.setdefault((entry.group, entry.path.absolute()), entry)
        if first is not entry:
            yield (
                f"{entry.origin} is a duplicate of {first.origin}: both give subject "
                f"{entry.subject!r} in condition {entry.condition!r}. Remove one."
            )
        elif sharer is not entry:
            yield f"{entry.origin} and {sharer.origin} both name {entry.path}. Correct one."
        if re.search(r"\{.*\}", str(entry.path)):
            yield f"{entry.path} has braces in its name, which Snakemake cannot follow. Rename it."
    yield from _lookalikes("group", (entry.group for entry in entries))
    yield from _lookalikes("condition", (entry.condition for entry in entries))
    yield from _lookalikes("subject", (entry.subject for entry in entries))


def _group_problems(members: Sequence[Subject], baseline: str, fewest: int) -> Iterator[str]:
    group = members[0].group
    conditions = sorted({condition for member in members for condition in member.paths})
    if baseline not in conditions:
        yield (
            f"`baseline` is {baseline!r}, which matches no condition of group {group!r}. "
            f"Set it to one of {listed(conditions)}."
        )
        return
    for member in members:
        if baseline not in member.paths or len(member.paths) == 1:
            missing = {baseline} - set(member.paths) or set(conditions) - {baseline}
            yield (
                f"Subject {member.name!r} of group {group!r} has no pair: there is "
                f"{next(iter(member.paths.values()))}, but no recording for "
                f"{listed(sorted(missing)) or 'another condition'}. "
                "Add it, or list the subject in `exclude_subjects`."
            )
    sizes = Counter(name for member in members for name in member.paths if name != baseline)
    for condition, size in sizes.items():
        if size < fewest:
            yield (
                f"Group {group!r} is too small to test: condition {condition!r} has {size} "
                "subject(s). A t-test needs 2, and the regressions between measures need 3. "
                "Add subjects, or use `numit analyse` for single recordings."
            )


def paired(
    entries: Sequence[Entry], baseline: str, fewest: int, problems: list[str]
) -> list[Subject]:
    """The subjects, by group and then by name. What is wrong is added to `problems`."""
    problems += _listing_problems(entries)
    subjects = []
    for group in dict.fromkeys(entry.group for entry in entries):
        paths: dict[str, dict[str, Path]] = {}
        own = (entry for entry in entries if entry.group == group)
        for entry in sorted(own, key=lambda e: (e.subject, e.condition != baseline, e.condition)):
            paths.setdefault(entry.subject, {})[entry.condition] = entry.path
        members = [Subject(group, name, files) for name, files in paths.items()]
        problems += _group_problems(members, baseline, fewest)
        subjects += members
    return subjects


def example_subject(subjects: Iterable[Subject], group: str | None, subject: str | None) -> Subject:
    """The first subject that has this group and this name, where they are given."""
    subjects = list(subjects)
    for candidate in subjects:
        if group in (None, candidate.group) and subject in (None, candidate.name):
            return candidate
    known = listed(f"{candidate.group}: {candidate.name}" for candidate in subjects)
    raise InputError(f"`figures.example` matches no subject. Choose from {known}.")

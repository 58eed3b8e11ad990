"""Which recordings make up a study, and the checks that they form testable pairs."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from numit.cohort.entries import Entry, file_name, listing_problems
from numit.errors import InputError, listed


@dataclass(frozen=True)
class Subject:
    """One subject in one group, with a file for each condition, the baseline first."""

    group: str
    name: str
    paths: dict[str, Path]

    @property
    def key(self) -> str:
        return f"{file_name(self.group)}/{file_name(self.name)}"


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
    problems += listing_problems(entries)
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

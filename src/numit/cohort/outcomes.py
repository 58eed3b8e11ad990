"""Each subject's outcomes, from the text of a sheet to the number that an effect is set against."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numit.cohort.covariates import cell_value, require_plain_commas
from numit.cohort.entries import Entry
from numit.cohort.subject import Subject
from numit.errors import InputError, listed, refuse

# By group and subject, and then by condition.
Given = Mapping[tuple[str, str], Mapping[str, float]]


def _given(entries: Sequence[Entry], name: str) -> Given:
    refuse(
        f"{entry.origin}: the outcome {name!r} is {value!r}. Give a number, or an empty cell."
        for entry in entries
        if isinstance(value := cell_value(entry, name), str)
    )
    require_plain_commas(entries, name)
    given: dict[tuple[str, str], dict[str, float]] = {}
    for entry in entries:
        own, value = given.setdefault((entry.group, entry.subject), {}), cell_value(entry, name)
        if isinstance(value, float) and own.setdefault(entry.condition, value) != value:
            raise InputError(
                f"The outcome {name!r} differs between the rows of {entry.subject!r} in "
                f"{entry.condition!r}. Give each condition one value, such as the mean."
            )
    if not any(given.values()):
        raise InputError(f"The outcome {name!r} has no values. Fill it in, or take it out.")
    return given


def _is_by_condition(given: Given, name: str) -> bool:
    varying = [subject for (_, subject), own in given.items() if len(set(own.values())) > 1]
    if 0 < 4 * len(varying) < sum(len(own) > 1 for own in given.values()):
        raise InputError(
            f"The outcome {name!r} is one value for most subjects, and differs between the rows of "
            f"{listed(varying)}. Correct those or, if it is rated in each condition and seldom "
            "changes, give the change itself and leave the baseline's cell empty."
        )
    return bool(varying)


def _has_baselines(given: Given, name: str, subjects: Sequence[Subject]) -> bool:
    rated = [s for s in subjects if given[s.group, s.name]]
    having = [s.name for s in rated if next(iter(s.runs)) in given[s.group, s.name]]
    if 0 < 2 * len(having) < len(rated):
        raise InputError(
            f"The outcome {name!r} has a baseline value only for {listed(having)}. Give everyone "
            "one, for its change to be used, or nobody."
        )
    return bool(having)


def _rows(
    given: Given, name: str, subjects: Sequence[Subject], notes: list[str]
) -> Iterator[dict[str, Any]]:
    rated = {condition for own in given.values() for condition in own}
    compared = {condition for s in subjects for condition in list(s.runs)[1:]}
    by_condition = _is_by_condition(given, name) or (len(rated) == 1 and rated < compared)
    is_change = by_condition and _has_baselines(given, name, subjects)
    taken = "its change from the baseline" if is_change else "its value in each condition"
    notes.append(
        f"The outcome {name!r} is taken as {taken if by_condition else 'one for each subject'}."
    )
    missing = []
    for subject in subjects:
        own, (baseline, *others) = given[subject.group, subject.name], subject.runs
        for condition in (c for c in others or [baseline] if c in rated or not by_condition):
            value = own.get(condition) if by_condition else next(iter(own.values()), None)
            if is_change and value is not None:
                # Rounded, so that equal changes in a rating tie.
                value = float(f"{value - own[baseline]:.12g}") if baseline in own else None
            missing += [subject.name] * (value is None)
            who = {"group": subject.group, "condition": condition, "subject": subject.name}
            yield who | {"outcome": name, "is_change": is_change, "outcome_value": value}
    if missing:
        who_lacks = listed(dict.fromkeys(missing))
        notes.append(f"The outcome {name!r} is missing for {who_lacks}, in its own tests only.")


def outcomes_of(
    entries: Sequence[Entry], names: Sequence[str], subjects: Sequence[Subject], notes: list[str]
) -> list[dict[str, Any]]:
    """A row for each outcome, subject and condition but the baseline. None is a missing value."""
    if names and not entries[0].covariates:
        raise InputError("`outcomes` are columns of a sheet or of participants.tsv. Use one.")
    return [row for name in names for row in _rows(_given(entries, name), name, subjects, notes)]

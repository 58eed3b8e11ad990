"""The conditions that a trend runs over, and who lacks one."""

from collections.abc import Iterator, Mapping, Sequence

from numit.cohort.subject import Subject
from numit.errors import InputError, listed, refuse, suggestion

_FEWEST = 3


def conditions_by_group(subjects: Sequence[Subject], order: Sequence[str]) -> dict[str, list[str]]:
    had: dict[str, set[str]] = {}
    for subject in subjects:
        had.setdefault(subject.group, set()).update(subject.runs)
    return {group: [name for name in order if name in own] for group, own in had.items()}


def on_lacking(subjects: Sequence[Subject], order: Sequence[str]) -> Iterator[str]:
    for group, conditions in conditions_by_group(subjects, order).items():
        for name in conditions:
            if lacking := [s.name for s in subjects if s.group == group and name not in s.runs]:
                of_group = f" of group {group!r}" * (group != "all")
                yield (
                    f"There is no {name!r} for {listed(lacking)}{of_group}, who "
                    f"{'is' if len(lacking) == 1 else 'are'} left out of every test that needs it."
                )


def trend_conditions(
    subjects: Sequence[Subject], order: Sequence[str], doses: Mapping[str, float], notes: list[str]
) -> dict[str, list[str]]:
    """For each group with enough of them: its conditions, or with `doses` those that have one."""
    if doses and all(len(subject.runs) == 1 for subject in subjects):
        raise InputError(
            "This design is not supported: `doses` need several conditions in each subject. Take "
            "the key out, and compare each group with `reference_group`."
        )
    refuse(
        f"`doses` names {name!r}, which is no condition of the study: {suggestion(name, order)}"
        for name in doses
        if name not in order
    )
    if doses and (without := [name for name in order if name not in doses]):
        notes.append(f"`doses` has none for {listed(without)}, so the trend leaves that out.")
    every = conditions_by_group(subjects, [name for name in order if name in doses or not doses])
    found = {
        group: own
        for group, own in every.items()
        if len(own) >= _FEWEST and (not doses or len({doses[name] for name in own}) > 1)
    }
    if doses and not found:
        raise InputError(
            f"A trend needs `doses` for {_FEWEST} conditions of one group, not all equal. Add "
            "some, or take the key out."
        )
    if doses and (others := [group for group in every if group not in found]):
        notes.append(f"{listed(others)} have too few doses for a trend.")
    return found

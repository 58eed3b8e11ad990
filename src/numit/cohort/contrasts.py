"""Which groups are compared with the reference group, and on what."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array
from numit.cohort.subject import Subject
from numit.errors import InputError, listed, suggestion


@dataclass(frozen=True)
class Contrast:
    """A group's condition against the reference group's, with the subjects on either side."""

    group: str
    condition: str
    subjects: list[str]
    reference_group: str
    reference_condition: str
    reference_subjects: list[str]

    @property
    def paired(self) -> bool:
        return self.subjects == self.reference_subjects

    @property
    def people(self) -> Array | None:
        """Whose each row is, where the groups share some subjects but not all."""
        if self.paired or set(self.subjects).isdisjoint(self.reference_subjects):
            return None
        return np.array([*self.subjects, *self.reference_subjects])

    def rows(self, own: Array, others: Array) -> Array:
        """The values of the two sides, in the rows of `design_of`."""
        return own - others if self.paired else np.concatenate([own, others])


def _by_condition(subjects: Sequence[Subject], group: str) -> dict[str, list[str]]:
    """Who has each condition, a baseline aside."""
    names: dict[str, list[str]] = {}
    for subject in subjects:
        if subject.group == group:
            for condition in list(subject.runs)[1:] or subject.runs:
                names.setdefault(condition, []).append(subject.name)
    return names


def _require_testable(contrast: Contrast) -> None:
    groups = f"the groups {contrast.group!r} and {contrast.reference_group!r}"
    own, others = set(contrast.subjects), set(contrast.reference_subjects)
    if min(len(own), len(others)) < 2:
        raise InputError(
            f"One of {groups} is too small to test: they have {len(own)} and {len(others)} "
            "subject(s), and each needs 2. Add subjects, or choose others with `groups`."
        )


def group_contrasts(
    subjects: Sequence[Subject], reference: str, order: Sequence[str], notes: list[str]
) -> list[Contrast]:
    groups = list(dict.fromkeys(subject.group for subject in subjects))
    if reference not in groups:
        raise InputError(
            f"`reference_group` is {reference!r}, which is no group of the study: "
            + suggestion(reference, groups)
        )
    if groups == [reference]:
        raise InputError(f"`reference_group` {reference!r} is the only group. Leave the key out.")
    theirs = _by_condition(subjects, reference)
    contrasts = []
    for group in (group for group in groups if group != reference):
        own = _by_condition(subjects, group)
        for condition, names in sorted(own.items(), key=lambda item: order.index(item[0])):
            # LSD minus placebo may be set against ketamine minus placebo.
            other = next(iter(theirs)) if len(own) == len(theirs) == 1 else condition
            if other not in theirs:
                raise InputError(
                    f"This design is not supported: group {group!r} has the condition "
                    f"{condition!r}, and the reference group only {listed(theirs)}. Give the "
                    "groups the same conditions, or one each beside the baseline."
                )
            if other != condition:
                notes.append(
                    f"{condition!r} in {group!r} is set against {other!r} in {reference!r}."
                )
            contrasts.append(Contrast(group, condition, names, reference, other, theirs[other]))
            _require_testable(contrasts[-1])
    if paired := dict.fromkeys(contrast.group for contrast in contrasts if contrast.paired):
        notes.append(
            f"{listed(paired)} and {reference!r} list the same subjects, so the test between them "
            "is paired. If they are different people, give them distinct names."
        )
    for c in {c.group: c for c in contrasts if c.people is not None}.values():
        both = sorted(set(c.subjects) & set(c.reference_subjects))
        notes.append(
            f"{c.group!r} and {reference!r} share {listed(both, 4)}, so a mixed model compares "
            "them. If they are different people, give them distinct names."
            + " With only one, it often does not converge: consider `exclude_subjects`."
            * (len(both) == 1)
        )
    return contrasts

"""The three forms in which a study reports atoms."""

from collections.abc import Iterable

from numit.nulls.base import Null
from numit.pid.atoms import Decomposition
from numit.stages.subset_tables import Block


def three_forms(atoms: Decomposition, null: Null) -> list[Decomposition]:
    """Raw, NMI and NuMIT."""
    return [atoms, atoms.nmi(), null.normalise(atoms)]


def normalise(raw: Iterable[Block], null: Null) -> list[Block]:
    return [(labels, form) for labels, atoms in raw for form in three_forms(atoms, null)[1:]]


def differences(
    baseline: Decomposition, condition: Decomposition, null: Null
) -> list[Decomposition]:
    """Condition minus baseline, subset by subset, in each form."""
    forms = zip(three_forms(baseline, null), three_forms(condition, null), strict=True)
    return [after.minus(before) for before, after in forms]

"""The three forms in which a study reports atoms."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from numit.nulls.base import Null
from numit.nulls.limits import is_supported
from numit.pid.atoms import Decomposition, fieldwise, select_atoms, spread_atoms
from numit.stages.subset_tables import Block


def three_forms(atoms: Decomposition, null: Null) -> list[Decomposition]:
    """Return the raw, NMI and NuMIT atoms. The last two are NaN where the null has no such TMI."""
    is_defined = is_supported(atoms.tmi, null.max_tmi)
    if is_defined.all():
        return [atoms, atoms.nmi(), null.normalise(atoms)]
    defined = select_atoms(atoms, is_defined)
    forms = defined.nmi(), null.normalise(defined)
    return [atoms, *(spread_atoms(form, is_defined, atoms.tmi) for form in forms)]


def forms_of_each(batches: Sequence[Decomposition], null: Null) -> list[list[Decomposition]]:
    """A subject's batches meet the same parts of the null, so ranking them at once is quicker."""
    forms = three_forms(fieldwise(lambda *each: np.hstack(each), *batches), null)
    edges = np.cumsum([0, *(len(own.tmi) for own in batches)])
    return [[select_atoms(form, slice(*span)) for form in forms] for span in pairwise(edges)]


def normalise(raw: Sequence[Block], null: Null) -> list[Block]:
    each = zip(raw, forms_of_each([atoms for _, atoms in raw], null), strict=True)
    return [(labels, form) for (labels, _), forms in each for form in forms[1:]]


def minus(
    condition: Sequence[Decomposition], baseline: Sequence[Decomposition]
) -> list[Decomposition]:
    """Subset by subset, in each form."""
    return [after.minus(before) for after, before in zip(condition, baseline, strict=True)]

"""Minimum mutual information (Barrett 2015)."""

import numpy as np

from numit.arrays import Array
from numit.pid.atoms import derive_atoms
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem


def _compute_terms(system: GaussianSystem) -> Array:
    return np.stack([system.information("x"), system.information("y")])


def _combine_terms(tmi: Array, terms: Array) -> list[Array]:
    i_x, i_y = terms
    return derive_atoms(np.minimum(i_x, i_y), i_x, i_y, tmi)


MMI = Measure(
    "mmi",
    _compute_terms,
    _combine_terms,
    one_unique=True,
    title="minimum mutual information",
    reference="Barrett (2015), Physical Review E 91:052802",
)

"""Comparing two sets of fits at equal TMI."""

from dataclasses import replace

import numpy as np

from numit.arrays import Array
from numit.nulls.var import VarNull
from numit.pid.atoms import Decomposition
from numit.var.atoms import decompose_var, var_measure
from numit.var.match import match_tmi
from numit.var.model import VarModel

Fit = tuple[VarModel, Decomposition]


def matched_atoms(first: Fit, second: Fit, split: int | None) -> list[Decomposition]:
    """The atoms of both, once the higher TMI of each pair of subsets is shrunk to the lower."""
    (model, atoms), (other_model, other_atoms) = first, second
    higher = atoms.tmi > other_atoms.tmi
    to_shrink = VarModel(
        np.where(higher[..., None, None, None], model.coefficients, other_model.coefficients),
        np.where(higher[..., None, None], model.noise_covariance, other_model.noise_covariance),
    )
    lower = np.minimum(atoms.tmi, other_atoms.tmi)
    measure = var_measure(atoms.measure, model.order)
    shrunk = decompose_var(match_tmi(to_shrink, lower), split, measure).parts()

    def with_shrunk(own: Decomposition, where: Array) -> Decomposition:
        parts = {name: np.where(where, shrunk[name], part) for name, part in own.parts().items()}
        return replace(own, tmi=lower, **parts)  # type: ignore[arg-type]

    return [with_shrunk(atoms, higher), with_shrunk(other_atoms, ~higher)]


def differences(
    baseline: Decomposition, condition: Decomposition, null: VarNull
) -> list[Decomposition]:
    """Condition minus baseline, subset by subset: raw, NMI and NuMIT."""
    sides = [(atoms, atoms.nmi(), null.normalise(atoms)) for atoms in (baseline, condition)]
    return [after.minus(before) for before, after in zip(*sides, strict=True)]

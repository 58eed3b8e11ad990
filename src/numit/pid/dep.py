"""Dependency constraints (James et al. 2018), in the Gaussian form of Kay and Ince (2018)."""

import numpy as np

from numit.arrays import Array, log_det, triangular_factor
from numit.pid.atoms import derive_atoms
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem


def _compute_information_through_target(system: GaussianSystem) -> Array:
    """Return I(X;Y) in the Gaussian that keeps (X,T) and (Y,T), but has X ⊥ Y given T."""
    d_x, d_y, d_t = system.dims
    with_x, with_y = system.triangle("tx"), system.triangle("ty")
    # The two triangles share their first columns, which are T's. Each source gets its own rest.
    joint = np.zeros((len(with_x), d_x + d_y, d_t + d_x + d_y))
    joint[:, :d_x, : d_t + d_x] = with_x[:, d_t:]
    joint[:, d_x:, :d_t] = with_y[:, d_t:, :d_t]
    joint[:, d_x:, d_t + d_x :] = with_y[:, d_t:, d_t:]
    y_given_x = triangular_factor(joint)[:, d_x:, d_x:]
    return log_det(system.triangle("y")) - log_det(y_given_x)


def _compute_terms(system: GaussianSystem) -> Array:
    informations = system.information("x"), system.information("y")
    return np.stack([*informations, _compute_information_through_target(system)])


def _combine_terms(tmi: Array, terms: Array) -> list[Array]:
    i_x, i_y, through_target = terms
    return derive_atoms(np.maximum(i_x + i_y - tmi, through_target), i_x, i_y, tmi)


DEP = Measure(
    "dep",
    _compute_terms,
    _combine_terms,
    title="dependency constraints",
    reference="Kay and Ince (2018), Entropy 20:240",
)

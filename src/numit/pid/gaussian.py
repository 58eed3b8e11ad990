"""Atoms of Gaussian systems."""

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import chunks, covariance_factor, finite_array, whole_number
from numit.errors import InputError, require_choice
from numit.pid.atoms import Atoms, Decomposition, Dims
from numit.pid.broja import BROJA
from numit.pid.ccs import CCS
from numit.pid.dep import DEP
from numit.pid.ig import IG
from numit.pid.measure import Measure
from numit.pid.mmi import MMI
from numit.pid.system import GaussianSystem

MEASURES = {measure.name: measure for measure in (MMI, DEP, CCS, BROJA, IG)}


def measure_named(name: str) -> Measure:
    require_choice("measure", name, MEASURES)
    return MEASURES[name]


def checked_dims(dims: Sequence[int]) -> Dims:
    if np.ndim(dims) != 1 or len(dims) != 3:
        raise InputError(f"`dims` must be the three sizes of X, Y and T, not {dims!r}.")
    return cast(Dims, tuple(whole_number("dims", size) for size in dims))


def decompose(
    systems: Callable[[slice], GaussianSystem], shape: tuple[int, ...], dims: Dims, measure: Measure
) -> Decomposition:
    """Decompose a batch, whose flattened members `systems` builds a slice at a time."""
    results = []
    for chunk in chunks(int(np.prod(shape)), sum(dims) ** 2):
        system = systems(chunk)
        terms = measure.terms(system)  # First, since the TMI reuses their factorisations.
        results.append(np.vstack([system.tmi(), terms]))
    values = np.hstack(results).reshape(-1, *shape)
    return measure.atoms(np.maximum(values[0], 0), values[1:], dims)


def gaussian_pid(
    covariance: ArrayLike, dims: Sequence[int] = (1, 1, 1), measure: str = "mmi"
) -> Atoms:
    """Split the information that X and Y carry about T, in nats.

    Parameters
    ----------
    covariance : (..., d, d)
        Covariance of the variables, in the order X, Y, T.
    dims
        The sizes of X, Y and T, which add up to d.
    measure
        "mmi", "dep", "ccs", "broja" or "ig". CCS and IG atoms may be negative.
    """
    sizes, chosen = checked_dims(dims), measure_named(measure)
    factor = covariance_factor("covariance", finite_array("covariance", covariance))
    size = factor.shape[-1]
    if size != sum(sizes):
        raise InputError(
            f"`covariance` has {size} variables, but dims={sizes} adds up to {sum(sizes)}. "
            "Give the sizes of X, Y and T in `dims`."
        )
    flat = factor.reshape(-1, size, size)
    atoms = decompose(lambda at: GaussianSystem(flat[at], sizes), factor.shape[:-2], sizes, chosen)
    return cast(Atoms, atoms)

"""Atoms of Gaussian systems."""

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import check_finite_array, check_whole_number, cut_into_chunks, factor_covariance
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


def look_up_measure(name: str) -> Measure:
    """Return the Gaussian measure of this name, or refuse the name."""
    require_choice("measure", name, MEASURES)
    return MEASURES[name]


def check_dims(dims: Sequence[int]) -> Dims:
    """Return a user's `dims` as three whole numbers, or refuse them."""
    if np.ndim(dims) != 1 or len(dims) != 3:
        raise InputError(f"`dims` must be the three sizes of X, Y and T, not {dims!r}.")
    return cast(Dims, tuple(check_whole_number("dims", size) for size in dims))


def decompose(
    build_systems: Callable[[slice], GaussianSystem],
    shape: tuple[int, ...],
    dims: Dims,
    measure: Measure,
) -> Decomposition:
    """Decompose a batch, whose flattened members `build_systems` gives a slice at a time."""
    results = []
    for chunk in cut_into_chunks(int(np.prod(shape)), sum(dims) ** 2):
        system = build_systems(chunk)
        terms = measure.terms(system)  # First, since the TMI reuses their factorisations.
        results.append(np.vstack([system.tmi(), terms]))
    values = np.hstack(results).reshape(-1, *shape)
    return measure.build_atoms(np.maximum(values[0], 0), values[1:], dims)


def gaussian_pid(
    covariance: ArrayLike, dims: Sequence[int] = (1, 1, 1), measure: str = "mmi"
) -> Atoms:
    """Split the information that Gaussian X and Y carry about T, in nats.

    Parameters
    ----------
    covariance : array_like, shape (..., d, d)
        Covariance of the variables, in the order X, Y, T.
    dims : sequence of int
        The sizes of X, Y and T, which add up to d.
    measure : {"mmi", "dep", "ccs", "broja", "ig"}
        The measure of redundancy. CCS and IG atoms may be negative.

    Returns
    -------
    Atoms
        The four atoms and the TMI, each with the shape of the batch.

    References
    ----------
    MMI: Barrett (2015), Physical Review E 91:052802, doi:10.1103/PhysRevE.91.052802.

    DEP: Kay and Ince (2018), Entropy 20:240, doi:10.3390/e20040240.

    CCS: Ince (2017), Entropy 19:318, doi:10.3390/e19070318.

    BROJA: Bertschinger et al. (2014), Entropy 16:2161, doi:10.3390/e16042161.

    IG: Kay (2024), Entropy 26:542, doi:10.3390/e26070542.

    Examples
    --------
    T is the sum of X, Y and noise, which are independent and of variance 1.

    >>> import numit
    >>> atoms = numit.gaussian_pid([[1, 0, 1], [0, 1, 1], [1, 1, 3]])
    >>> print(f"{atoms.redundancy:.3f} {atoms.unique_x:.3f} {atoms.synergy:.3f}")
    0.203 0.000 0.347
    """
    sizes = check_dims(dims)
    definition = look_up_measure(measure)
    factor = factor_covariance("covariance", check_finite_array("covariance", covariance))
    size = factor.shape[-1]
    if size != sum(sizes):
        raise InputError(
            f"`covariance` has {size} variables, but dims={sizes} adds up to {sum(sizes)}. "
            "Give the sizes of X, Y and T in `dims`."
        )
    flat = factor.reshape(-1, size, size)

    def build_systems(chunk: slice) -> GaussianSystem:
        return GaussianSystem(flat[chunk], sizes)

    return cast(Atoms, decompose(build_systems, factor.shape[:-2], sizes, definition))

"""Batched linear algebra, and the checks on arguments that every entry point shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numit.errors import InputError

Array = NDArray[Any]

# Numbers in one working array: enough to hide Python's overhead, few enough to stay in cache.
_CHUNK_NUMBERS = 2**17
_SYMMETRY_TOLERANCE = 1e-6  # in units of correlation
# From the median absolute deviation of Gaussian values to their standard deviation.
SD_PER_MAD = 1.4826


def cut_into_chunks(count: int, numbers_each: int, budget: int = _CHUNK_NUMBERS) -> Iterator[slice]:
    """Cut a batch into slices of about `budget` numbers."""
    size = max(1, budget // numbers_each)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def slice_rows(rows: Array) -> Array | slice:
    """Return consecutive rows as a slice, which copies nothing, and any others as they are."""
    are_consecutive = len(rows) > 0 and (np.diff(rows) == 1).all()
    return slice(int(rows[0]), int(rows[-1]) + 1) if are_consecutive else rows


def find_true_runs(mask: Array) -> Array:
    """Return the start and the stop of each run of true values."""
    padded = np.concatenate([[False], mask, [False]])
    return np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)


def find_row_quantiles(values: Array, *levels: float) -> Array:
    """Return each row's quantiles as (level, row, 1). Sorting is quicker than `np.quantile`."""
    ordered = np.sort(values)
    places = np.array(levels) * (values.shape[1] - 1)
    below, above = ordered[:, np.floor(places).astype(int)], ordered[:, np.ceil(places).astype(int)]
    return (below + places % 1 * (above - below)).T[..., None]


def diagonal(matrices: Array) -> Array:
    """Return the diagonal of each matrix of a batch."""
    return np.diagonal(matrices, axis1=-2, axis2=-1)


def log_det(triangles: Array) -> Array:
    """Return log |det| of triangular matrices."""
    return np.log(np.abs(diagonal(triangles))).sum(axis=-1)


def triangular_factor(factors: Array) -> Array:
    """Return the lower-triangular L with L Lᵀ = F Fᵀ.

    Columns of F may differ in size by many orders of magnitude without loss of digits,
    provided that the large ones come first.
    """
    return np.asarray(np.linalg.qr(factors.mT, mode="r")).mT


def lower_inverse(triangles: Array) -> Array:
    """Invert lower-triangular matrices by substitution, so the scale of rows is harmless."""
    inverse = np.zeros(triangles.shape)
    for row in range(triangles.shape[-1]):
        inverse[..., row, row] = 1
        inverse[..., row : row + 1, :] -= (
            triangles[..., row : row + 1, :row] @ inverse[..., :row, :]
        )
        inverse[..., row, :] /= triangles[..., row, row, None]
    return inverse


def has_eigenvalues_above(symmetric: Array, least: float) -> Array:
    """Tell whether every eigenvalue of each symmetric matrix is above `least`."""
    try:  # Ten times quicker, and it settles the usual case.
        np.linalg.cholesky(symmetric - 2 * least * np.eye(symmetric.shape[-1]))
        return np.ones(symmetric.shape[:-2], bool)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.eigvalsh(symmetric)[..., 0] > least)


def describe_failures(failed: Array | np.bool) -> str:
    """Say which members of a batch failed a check."""
    if failed.size == 1:
        return ""
    first = ", ".join(str(index) for index in np.argwhere(failed)[0])
    return f" in {failed.sum()} of {failed.size} cases (the first at index {first})"


def check_finite_array(name: str, values: ArrayLike) -> Array:
    """Return the argument called `name` as floats, or refuse it unless real and finite."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(f"`{name}` has masked values. Leave them out, as gaps between epochs.")
    try:
        array = np.asarray(values)
        if np.iscomplexobj(array):
            raise TypeError("it is complex")
        array = array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` must be an array of real numbers: {error}") from None
    if array.size == 0:
        raise InputError(f"`{name}` is empty: its shape is {array.shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"`{name}` holds NaN or infinite values. Remove or replace them.")
    return array


def check_whole_number(name: str, value: object, least: int = 1) -> int:
    """Return the argument called `name`, or refuse it unless an integer of `least` or more."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"`{name}` must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def check_covariance(name: str, covariance: Array) -> tuple[Array, Array]:
    """Refuse what is no covariance, in any units. Return the deviations and the correlations."""
    if covariance.ndim < 2 or covariance.shape[-1] != covariance.shape[-2]:
        raise InputError(f"`{name}` must be square in its last two axes, not {covariance.shape}.")
    variances = diagonal(covariance)
    flat = (variances <= 0).any(axis=-1)
    if flat.any():
        raise InputError(
            f"`{name}` has a variance that is not positive{describe_failures(flat)}. "
            "Leave out constant variables."
        )
    scale = np.sqrt(variances)[..., None]
    correlation = covariance / scale / scale.mT
    skewed = (np.abs(correlation - correlation.mT) > _SYMMETRY_TOLERANCE).any(axis=(-2, -1))
    if skewed.any():
        raise InputError(
            f"`{name}` is not symmetric{describe_failures(skewed)}, so it is no covariance."
        )
    # A Cholesky factorisation of a singular matrix can succeed by luck of rounding.
    rounding = 4 * covariance.shape[-1] * np.finfo(float).eps
    singular = ~has_eigenvalues_above(correlation, rounding)
    if singular.any():
        raise InputError(
            f"`{name}` is not positive definite{describe_failures(singular)}. "
            "Leave out variables that are copies or combinations of others."
        )
    return scale, correlation


def factor_covariance(name: str, covariance: Array) -> Array:
    """Check covariances from outside, and return their Cholesky factors."""
    scale, correlation = check_covariance(name, covariance)
    return scale * np.linalg.cholesky(correlation)

"""The VAR(p) model and its stationary state."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import (
    Array,
    check_covariance,
    check_finite_array,
    cut_into_chunks,
    describe_failures,
    log_det,
    lower_inverse,
)
from numit.errors import InputError

# 2**45 steps: a model that has not forgotten its past by then has a radius of 1 to 12 digits.
_MOST_DOUBLINGS = 45
# The series has settled once the companion's power has a sum of squares below this.
_NEGLIGIBLE_POWER = 1e-18


@dataclass(frozen=True, init=False, eq=False)
class VarModel:
    """A vector autoregressive model, x_t = A_1 x_{t-1} + … + A_p x_{t-p} + noise, or a batch.

    Parameters
    ----------
    coefficients : array_like, shape (..., lag, to, from)
        The matrices A_1 to A_p.
    noise_covariance : array_like, shape (..., channel, channel)
        Its batch axes broadcast against those of `coefficients`.

    Attributes
    ----------
    coefficients, noise_covariance : ndarray
        The arguments, broadcast to one batch.
    shape : tuple of int
        The batch axes.
    order, n_channels : int
        The numbers of lags and of channels.
    spectral_radius : ndarray
        The model is stable when this is below 1.
    tmi : ndarray
        The information that the last p states carry about the next, in nats.

    See Also
    --------
    fit_var : Fits a model to data.

    Examples
    --------
    >>> import numit
    >>> model = numit.VarModel([[[0.5, 0.3], [0.0, 0.5]]], [[1, 0], [0, 1]])
    >>> model.order, model.n_channels, model.shape
    (1, 2, ())
    >>> print(f"{model.spectral_radius:.3f} {model.tmi:.3f}")
    0.500 0.362
    """

    coefficients: Array
    noise_covariance: Array

    def __init__(self, coefficients: ArrayLike, noise_covariance: ArrayLike) -> None:
        lags = check_finite_array("coefficients", coefficients)
        noise = check_finite_array("noise_covariance", noise_covariance)
        check_covariance("noise_covariance", noise)
        if lags.ndim < 3 or lags.shape[-2:] != noise.shape[-2:]:
            raise InputError(
                f"`coefficients` must be (lag, {len(noise.T)}, {len(noise.T)}) to go with this "
                f"`noise_covariance`, not {lags.shape}. For one lag, pass `[matrix]`."
            )
        try:
            batch = np.broadcast_shapes(lags.shape[:-3], noise.shape[:-2])
        except ValueError:
            raise InputError(
                f"The batch axes of `coefficients`, {lags.shape[:-3]}, and of "
                f"`noise_covariance`, {noise.shape[:-2]}, do not match."
            ) from None
        for name, array, axes in (("coefficients", lags, 3), ("noise_covariance", noise, 2)):
            object.__setattr__(self, name, np.broadcast_to(array, batch + array.shape[-axes:]))

    @property
    def shape(self) -> tuple[int, ...]:
        """The batch axes."""
        return self.coefficients.shape[:-3]

    @property
    def order(self) -> int:
        """The number of lags."""
        return self.coefficients.shape[-3]

    @property
    def n_channels(self) -> int:
        """The number of channels."""
        return self.coefficients.shape[-1]

    @property
    def spectral_radius(self) -> Array:
        """The largest modulus of the companion's eigenvalues. Below 1, the model is stable."""
        radius = np.abs(np.linalg.eigvals(build_companion(whiten_model(self)[0]))).max(axis=-1)
        return radius.reshape(self.shape)[()]

    @property
    def tmi(self) -> Array:
        """The information that the last p states carry about the next, in nats."""
        tmi = compute_whitened_tmi(whiten_model(self)[0]).reshape(self.shape)
        require_stable(self, tmi)
        return tmi[()]


def require_model(model: object) -> None:
    """Refuse an argument that is no `VarModel`."""
    if not isinstance(model, VarModel):
        raise InputError(
            f"`model` must be a VarModel, not a {type(model).__name__}. Call `fit_var` on data."
        )


def select_models(model: VarModel, members: Array | slice) -> VarModel:
    """Return some members of a 1-D batch, which need no second check."""
    selected = copy(model)
    vars(selected).update({name: array[members] for name, array in vars(model).items()})
    return selected


def pack_model(model: VarModel) -> dict[str, Array]:
    """Return the model's arrays for storage, with the lower triangle of the noise covariance."""
    lower = np.tril_indices(model.n_channels)
    return {"coefficients": model.coefficients, "noise": model.noise_covariance[..., *lower]}


def unpack_model(arrays: Mapping[str, Array]) -> VarModel:
    """Rebuild the model from the arrays that `pack_model` gave."""
    size = arrays["coefficients"].shape[-1]
    rows, columns = np.tril_indices(size)
    places = np.empty((size, size), int)
    places[rows, columns] = places[columns, rows] = np.arange(len(rows))
    return VarModel(arrays["coefficients"], arrays["noise"].take(places, axis=-1))


def whiten_model(model: VarModel) -> tuple[Array, Array]:
    """Return the flattened batch's lags where the noise is white, and the noise's factor.

    These coordinates do not depend on the channels' units. The factor leads back from them.
    """
    size = model.n_channels
    noise = np.linalg.cholesky(model.noise_covariance.reshape(-1, size, size))
    lags = model.coefficients.reshape(-1, model.order, size, size)
    return whiten_lags(lags, noise), noise


def whiten_lags(lags: Array, noise_factor: Array) -> Array:
    """Return the lags in the coordinates in which noise with this factor is white."""
    return lower_inverse(noise_factor)[:, None] @ lags @ noise_factor[:, None]


def rescale_lags(lags: Array, scale: Array) -> Array:
    """Return scaleˡ A_l, which multiplies the spectral radius by `scale`."""
    exponents = np.arange(1, lags.shape[-3] + 1)[:, None, None]
    return lags * scale[..., None, None, None] ** exponents


def build_companion(lags: Array) -> Array:
    """Return the matrix that advances the stacked state (x_t, …, x_{t-p+1})."""
    count, order, size = lags.shape[:3]
    matrix = np.empty((count, order * size, order * size))
    matrix[:, :size] = lags.transpose(0, 2, 1, 3).reshape(count, size, -1)
    matrix[:, size:] = np.eye((order - 1) * size, order * size)
    return matrix


def stationary_covariance(lags: Array) -> Array:
    """Return the stacked state's covariance under white noise, and NaN for an unstable model.

    Sums Cᵏ W Cᵏᵀ by doubling, which needs no eigenvectors, so defective models are fine.
    """
    size = lags.shape[-1]
    power = build_companion(lags)
    covariance = np.full_like(power, np.nan)
    members = np.arange(len(power))
    # A product with a transposed view takes twice as long.
    total = power[..., :size] @ power[..., :size].mT.copy()
    total[:, :size, :size] += np.eye(size)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_MOST_DOUBLINGS):
            power = power @ power
            squared_norm = np.einsum("bij,bij->b", power, power)
            settled = squared_norm < _NEGLIGIBLE_POWER
            unsettled = (squared_norm >= _NEGLIGIBLE_POWER) & (squared_norm < np.inf)
            if not unsettled.all():
                covariance[members[settled]] = total[settled]
                members, total, power = members[unsettled], total[unsettled], power[unsettled]
            if not members.size:
                break
            total += power @ total @ power.mT.copy()
    return covariance


def compute_whitened_tmi(lags: Array) -> Array:
    """Return the TMI of models with white noise, and infinity for an unstable model."""
    count, order, size = lags.shape[:3]
    tmi = np.full(count, np.inf)
    for chunk in cut_into_chunks(count, (order * size) ** 2):
        present = stationary_covariance(lags[chunk])[:, :size, :size]
        stable = np.isfinite(present[:, 0, 0])
        tmi[chunk][stable] = log_det(factor_stationary_covariance(present[stable]))
    return tmi


def factor_stationary_covariance(covariance: Array) -> Array:
    """Return the Cholesky factor of a stationary covariance, or refuse a singular one."""
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise InputError(
            "The model is so close to deterministic that its TMI cannot be computed. "
            "Use a lower sampling rate or a lower order."
        ) from None


def require_stable(model: VarModel, stationary_values: Array) -> None:
    """Refuse a model whose stationary values, from the functions above, are not finite."""
    if not np.isfinite(stationary_values).all():
        radius = np.asarray(model.spectral_radius)
        unstable = radius >= min(radius.max(), 1)
        raise InputError(
            f"The VAR model is unstable{describe_failures(unstable)}: its spectral radius is "
            f"{radius.max():.6g}, and must be below 1. Remove drifts and trends from the data, "
            "or fit with method 'lwr'."
        )

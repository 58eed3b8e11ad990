"""Rescaling the dynamics of VAR models to a given TMI."""

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, check_finite_array, describe_failures
from numit.errors import InputError
from numit.pid.atoms import ZERO_TMI
from numit.roots import log_snr, solve_increasing
from numit.var.model import (
    VarModel,
    compute_whitened_tmi,
    require_model,
    require_stable,
    rescale_lags,
    whiten_model,
)

_MATCH_TOLERANCE = 1e-7  # nats


def find_matching_scale(model: VarModel, tmi: ArrayLike) -> Array:
    """Return the c for which the coefficients cˡ A_l give the model `tmi` nats."""
    require_model(model)
    wanted = check_finite_array("tmi", tmi)
    if (wanted < 0).any():
        raise InputError(
            f"`tmi` is negative{describe_failures(wanted < 0)}. It must be 0 or more, in nats."
        )
    try:
        shape = np.broadcast_shapes(model.shape, wanted.shape)
    except ValueError:
        raise InputError(
            f"`tmi` has shape {wanted.shape}, which does not fit the batch, {model.shape}."
        ) from None
    white = whiten_model(model)[0]
    current = compute_whitened_tmi(white)
    require_stable(model, current)
    model_index = np.broadcast_to(np.arange(current.size).reshape(model.shape), shape).ravel()
    current = current[model_index]
    target = np.broadcast_to(wanted, shape).ravel()

    scale = np.where(target > 0, 1.0, 0.0)
    moved = np.flatnonzero((target > 0) & (np.abs(target - current) > ZERO_TMI))
    if (current[moved] < ZERO_TMI).any():
        raise InputError("A model without dynamics has no TMI to rescale. Leave it out.")

    def compute_tmi(log_scale: Array, members: Array) -> Array:
        return compute_whitened_tmi(
            rescale_lags(white[model_index[moved[members]]], np.exp(log_scale))
        )

    def residual(log_scale: Array, members: Array) -> Array:
        return log_snr(compute_tmi(log_scale, members)) - log_snr(target[moved[members]])

    if moved.size:
        slope = 2 + 4 * np.median(current[moved])
        guess = np.minimum((log_snr(target[moved]) - log_snr(current[moved])) / slope, 0)
        log_scale = solve_increasing(residual, guess, slope=slope)
        reached = compute_tmi(log_scale, np.arange(moved.size))
        if not (np.abs(reached - target[moved]) < _MATCH_TOLERANCE).all():
            raise InputError(
                f"A TMI of {target[moved].max():.3g} nats would take the model too close to "
                "instability. Match to the lower of two TMIs, not the higher."
            )
        scale[moved] = np.exp(log_scale)
    return scale.reshape(shape)


def rescale_model(model: VarModel, scale: Array) -> VarModel:
    """Return the model with the coefficients scaleˡ A_l, and the same noise."""
    return VarModel(rescale_lags(model.coefficients, scale), model.noise_covariance)


def match_tmi(model: VarModel, tmi: ArrayLike) -> VarModel:
    """Rescale a VAR model's dynamics so that it has a given TMI.

    Parameters
    ----------
    model : VarModel
        A stable model, or a batch of them.
    tmi : array_like
        In nats. It broadcasts against the model's batch axes, and may lie below or above the
        model's own.

    Returns
    -------
    VarModel
        The model with the same noise and the coefficients cˡ A_l, where c gives it `tmi` nats.

    Examples
    --------
    >>> import numit
    >>> model = numit.VarModel([[[0.5, 0.3], [0.0, 0.5]]], [[1, 0], [0, 1]])
    >>> matched = numit.match_tmi(model, 0.1)
    >>> print(f"{model.tmi:.3f} {matched.tmi:.3f}")
    0.362 0.100
    """
    return rescale_model(model, find_matching_scale(model, tmi))

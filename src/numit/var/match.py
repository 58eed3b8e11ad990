"""Rescaling the dynamics of VAR models to a given TMI."""

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, finite_array, which
from numit.errors import InputError
from numit.pid.atoms import ZERO_TMI
from numit.roots import log_snr, solve_increasing
from numit.var.model import (
    VarModel,
    require_model,
    require_stable,
    rescaled,
    whitened,
    whitened_tmi,
)


def matching_scale(model: VarModel, tmi: ArrayLike) -> Array:
    """The c of `match_tmi`."""
    require_model(model)
    wanted = finite_array("tmi", tmi)
    if (wanted < 0).any():
        raise InputError(f"`tmi` is negative{which(wanted < 0)}. It must be 0 or more, in nats.")
    try:
        shape = np.broadcast_shapes(model.shape, wanted.shape)
    except ValueError:
        raise InputError(
            f"`tmi` has shape {wanted.shape}, which does not fit the batch, {model.shape}."
        ) from None
    white = whitened(model)[0]
    own = whitened_tmi(white)
    require_stable(model, own)
    source = np.broadcast_to(np.arange(own.size).reshape(model.shape), shape).ravel()
    target, own = np.broadcast_to(wanted, shape).ravel(), own[source]

    scale = np.where(target > 0, 1.0, 0.0)
    moved = np.flatnonzero((target > 0) & (np.abs(target - own) > ZERO_TMI))
    if (own[moved] < ZERO_TMI).any():
        raise InputError("A model without dynamics has no TMI to rescale. Leave it out.")

    def tmi_at(log_scale: Array, members: Array) -> Array:
        return whitened_tmi(rescaled(white[source[moved[members]]], np.exp(log_scale)))

    def residual(log_scale: Array, members: Array) -> Array:
        return log_snr(tmi_at(log_scale, members)) - log_snr(target[moved[members]])

    if moved.size:
        slope = 2 + 4 * np.median(own[moved])
        guess = np.minimum((log_snr(target[moved]) - log_snr(own[moved])) / slope, 0)
        log_scale = solve_increasing(residual, guess, slope=slope)
        if not (np.abs(tmi_at(log_scale, np.arange(moved.size)) - target[moved]) < 1e-7).all():
            raise InputError(
                f"A TMI of {target[moved].max():.3g} nats would take the model too close to "
                "instability. Match to the lower of two TMIs, not the higher."
            )
        scale[moved] = np.exp(log_scale)
    return scale.reshape(shape)


def with_scale(model: VarModel, scale: Array) -> VarModel:
    return VarModel(rescaled(model.coefficients, scale), model.noise_covariance)


def match_tmi(model: VarModel, tmi: ArrayLike) -> VarModel:
    """The model with the same noise and coefficients cˡ A_l, where c gives it `tmi` nats.

    `tmi` broadcasts against the model's batch axes. It may lie below or above the model's own.
    """
    return with_scale(model, matching_scale(model, tmi))

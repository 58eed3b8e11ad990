"""Atoms of VAR models: the past of two groups of channels, about the next state of all."""

from typing import cast

import numpy as np

from numit.arrays import Array, whole_number
from numit.errors import InputError
from numit.pid.atoms import Atoms, Decomposition, Dims
from numit.pid.gaussian import MEASURES, decompose, measure_named
from numit.pid.measure import Measure
from numit.pid.phiid import PHIID, PhiAtoms
from numit.pid.system import GaussianSystem
from numit.var.model import (
    VarModel,
    companion,
    require_model,
    require_stable,
    stationary_covariance,
    stationary_factor,
    whitened,
)

VAR_MEASURES = MEASURES | {PHIID.name: PHIID}


def var_dims(n_channels: int, order: int, split: int | None) -> Dims:
    if n_channels < 2:
        raise InputError("A decomposition needs at least two channels, one for each source.")
    split = n_channels // 2 if split is None else whole_number("split", split)
    if split >= n_channels:
        raise InputError(
            f"`split` is the number of channels in X, so it must be from 1 to {n_channels - 1}, "
            f"not {split}."
        )
    return order * split, order * (n_channels - split), n_channels


def var_measure(name: str, order: int) -> Measure:
    if name == "pairwise ccs":
        raise InputError("Pairwise atoms under CCS have no null. Compare them in nats.")
    if name != PHIID.name:
        return measure_named(name)
    if order != 1:
        raise InputError(
            f"ΦID is defined for order 1, not {order}. Fit a VAR(1) model, with `order` 1."
        )
    return PHIID


def var_system(state: Array, signal: Array, noise: Array, dims: Dims) -> GaussianSystem:
    """The system whose stacked past is `state` u, and whose next state is `signal` u + noise."""
    size = dims[2]
    order = state.shape[1] // size
    by_channel = np.arange(order * size).reshape(order, size).T.ravel()
    return GaussianSystem.from_blocks(state[:, by_channel], signal, noise, dims)


def stationary_system(lags: Array, covariance: Array, noise: Array, dims: Dims) -> GaussianSystem:
    """The system of `whitened` models, given their `stationary_covariance`."""
    white, size = stationary_factor(covariance), dims[2]
    state = noise[:, None] @ white.reshape(len(white), lags.shape[1], size, -1)
    signal = noise @ companion(lags)[:, :size] @ white
    return var_system(state.reshape(white.shape), signal, noise, dims)


def decompose_var(model: VarModel, split: int | None, name: str) -> Decomposition:
    """As `var_pid`, for any measure of a VAR model, "phiid" included."""
    require_model(model)
    measure = var_measure(name, model.order)
    dims = var_dims(model.n_channels, model.order, split)
    lags, noise = whitened(model)

    def systems(chunk: slice) -> GaussianSystem:
        covariance = stationary_covariance(lags[chunk])
        require_stable(model, covariance)
        return stationary_system(lags[chunk], covariance, noise[chunk], dims)

    return decompose(systems, model.shape, dims, measure)


def var_pid(model: VarModel, split: int | None = None, measure: str = "mmi") -> Atoms:
    """Split the information that the past of a VAR model carries about its next state, in nats.

    X is the first `split` channels, by default half of them, and Y is the rest. `measure` is
    as in `gaussian_pid`.
    """
    return cast(Atoms, decompose_var(model, split, measure_named(measure).name))


def var_phiid(model: VarModel, split: int | None = None) -> PhiAtoms:
    """The 16 MMI-ΦID atoms of a VAR(1) model, with Φ_WMS and Φ_R, in nats."""
    return cast(PhiAtoms, decompose_var(model, split, PHIID.name))

"""Atoms of VAR models: the past of two groups of channels, about the next state of all."""

from typing import cast

import numpy as np

from numit.arrays import Array, check_whole_number
from numit.errors import InputError
from numit.pid.atoms import Atoms, Decomposition, Dims
from numit.pid.gaussian import MEASURES, decompose, look_up_measure
from numit.pid.measure import Measure
from numit.pid.phiid import PHIID, PhiAtoms
from numit.pid.system import GaussianSystem
from numit.var.model import (
    VarModel,
    build_companion,
    factor_stationary_covariance,
    require_model,
    require_stable,
    stationary_covariance,
    whiten_model,
)

VAR_MEASURES = MEASURES | {PHIID.name: PHIID}


def compute_var_dims(n_channels: int, order: int, split: int | None) -> Dims:
    """Return the sizes of X, Y and T, where X is the past of the first `split` channels."""
    if n_channels < 2:
        raise InputError("A decomposition needs at least two channels, one for each source.")
    split = n_channels // 2 if split is None else check_whole_number("split", split)
    if split >= n_channels:
        raise InputError(
            f"`split` is the number of channels in X, so it must be from 1 to {n_channels - 1}, "
            f"not {split}."
        )
    return order * split, order * (n_channels - split), n_channels


def look_up_var_measure(name: str, order: int) -> Measure:
    """Return the measure of this name, or refuse one that a VAR of this order cannot have."""
    if name == "pairwise ccs":
        raise InputError("Pairwise atoms under CCS have no null. Compare them in nats.")
    if name != PHIID.name:
        return look_up_measure(name)
    if order != 1:
        raise InputError(
            f"ΦID is defined for order 1, not {order}. Fit a VAR(1) model, with `order` 1."
        )
    return PHIID


def build_var_system(state: Array, signal: Array, noise: Array, dims: Dims) -> GaussianSystem:
    """Build the system with the stacked past `state` u, and the next state `signal` u + noise."""
    size = dims[2]
    order = state.shape[1] // size
    by_channel = np.arange(order * size).reshape(order, size).T.ravel()
    return GaussianSystem.from_blocks(state[:, by_channel], signal, noise, dims)


def build_stationary_system(
    lags: Array, covariance: Array, noise: Array, dims: Dims
) -> GaussianSystem:
    """Build the system of `whiten_model` models from their `stationary_covariance`."""
    white = factor_stationary_covariance(covariance)
    size = dims[2]
    state = noise[:, None] @ white.reshape(len(white), lags.shape[1], size, -1)
    signal = noise @ build_companion(lags)[:, :size] @ white
    return build_var_system(state.reshape(white.shape), signal, noise, dims)


def decompose_var(model: VarModel, split: int | None, name: str) -> Decomposition:
    """Decompose a VAR model as `var_pid` does, by any measure, "phiid" included."""
    require_model(model)
    measure = look_up_var_measure(name, model.order)
    dims = compute_var_dims(model.n_channels, model.order, split)
    lags, noise = whiten_model(model)

    def build_systems(chunk: slice) -> GaussianSystem:
        covariance = stationary_covariance(lags[chunk])
        require_stable(model, covariance)
        return build_stationary_system(lags[chunk], covariance, noise[chunk], dims)

    return decompose(build_systems, model.shape, dims, measure)


def var_pid(model: VarModel, split: int | None = None, measure: str = "mmi") -> Atoms:
    """Split the information that the past of a VAR model carries about its next state, in nats.

    Parameters
    ----------
    model : VarModel
        A stable model, or a batch of them.
    split : int, optional
        X is the first `split` channels, by default half of them, and Y is the rest.
    measure : {"mmi", "dep", "ccs", "broja", "ig"}
        As in `gaussian_pid`.

    Returns
    -------
    Atoms
        The four atoms and the TMI, each with the shape of the batch.

    References
    ----------
    Barrett (2015), Physical Review E 91:052802, doi:10.1103/PhysRevE.91.052802.

    Liardi et al. (2025), PLOS Computational Biology 21:e1013629,
    doi:10.1371/journal.pcbi.1013629.

    Examples
    --------
    >>> import numit
    >>> model = numit.VarModel([[[0.5, 0.3], [0.0, 0.5]]], [[1, 0], [0, 1]])
    >>> atoms = numit.var_pid(model)
    >>> print(f"{atoms.redundancy:.3f} {atoms.synergy:.3f} {atoms.tmi:.3f}")
    0.180 0.163 0.362
    """
    return cast(Atoms, decompose_var(model, split, look_up_measure(measure).name))


def var_phiid(model: VarModel, split: int | None = None) -> PhiAtoms:
    """Compute the 16 MMI-ΦID atoms of a VAR(1) model, with Φ_WMS and Φ_R, in nats.

    Parameters
    ----------
    model : VarModel
        A stable model of order 1, or a batch of them.
    split : int, optional
        X is the first `split` channels, by default half of them, and Y is the rest.

    Returns
    -------
    PhiAtoms
        Each part with the shape of the batch.

    References
    ----------
    Mediano et al. (2025), PNAS 122:e2423297122, doi:10.1073/pnas.2423297122.

    Examples
    --------
    Two independent channels that each predict themselves have `sts`, but no integration.

    >>> import numit
    >>> model = numit.VarModel([[[0.5, 0.0], [0.0, 0.5]]], [[1, 0], [0, 1]])
    >>> atoms = numit.var_phiid(model)
    >>> print(f"{atoms.sts:.3f} {abs(atoms.phi_r):.3f}")
    0.288 0.000
    """
    return cast(PhiAtoms, decompose_var(model, split, PHIID.name))

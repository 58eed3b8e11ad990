"""What a VAR model implies for its signals at each lag."""

import numpy as np

from numit.arrays import Array, chunks, diagonal, log_det
from numit.var.model import VarModel, companion, stationary_covariance, whitened


def past_and_present(model: VarModel) -> Array:
    """The covariance of (x_{t-1}, …, x_{t-p}, x_t)."""
    lags, noise = whitened(model)
    size, past = model.n_channels, stationary_covariance(lags)
    cross = companion(lags)[:, :size] @ past
    white = np.block([[past, cross.mT], [cross, past[:, :size, :size]]])
    mixing = np.kron(np.eye(model.order + 1), noise)
    return mixing @ white @ mixing.mT


def autocorrelations(model: VarModel) -> Array:
    """Of a 1-D batch of models, as (model, channel, lag), for the lags 0 to p."""
    size, found = model.n_channels, []
    for at in chunks(model.shape[0], (size * (model.order + 1)) ** 2):
        present = past_and_present(VarModel(model.coefficients[at], model.noise_covariance[at]))
        *lagged, variance = map(diagonal, np.split(present[:, -size:], model.order + 1, axis=2))
        found.append(np.stack([variance, *lagged], axis=-1) / variance[..., None])
    return np.concatenate(found)


def tmi_without_interaction(model: VarModel) -> Array:
    """The TMI of independent channels that each have the autocorrelations of the model's."""
    lags = np.arange(model.order + 1)
    factor = np.linalg.cholesky(autocorrelations(model)[..., np.abs(lags[:, None] - lags)])
    return -log_det(factor[..., -1:, -1:]).sum(axis=-1)

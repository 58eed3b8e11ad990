"""Equal TMI by white noise, the same share of each channel's variance, where the TMI is higher.

Nothing is sampled: the noise adds to the model's covariance at lag 0, and Yule-Walker gives the
model that a fit to the noisy signals would tend to.
"""

from collections.abc import Iterator

import numpy as np

from numit.arrays import Array, cut_into_chunks, diagonal, log_det, lower_inverse
from numit.controls.control import make_tmi_control
from numit.roots import solve_increasing
from numit.var.autocovariance import compute_lagged_covariance
from numit.var.model import VarModel, select_models

# A difference in TMI below this, in nats, is rounding error.
_EQUAL_NATS = 1e-9
_TINY = 1e-300  # Keeps a logarithm finite.


def _factor_with_noise(covariance: Array, share: Array) -> Array:
    """Return the Cholesky factor of the covariance of past and present, once noise is added.

    `share` has one number for each model, or one for each of its channels.
    """
    size = covariance.shape[-1]
    shares = share.reshape(len(share), -1)
    variances = np.tile(shares, size // shares.shape[1]) * diagonal(covariance)
    return np.linalg.cholesky(covariance + np.eye(size) * variances[:, None])


def _compute_tmi(factor: Array, n_channels: int) -> Array:
    """Return the TMI from the Cholesky factor of the covariance of past and present."""
    # The signal is stationary, so the first lag has the entropy of the present.
    first_lag = factor[:, :n_channels, :n_channels]
    innovation = factor[:, -n_channels:, -n_channels:]
    return log_det(first_lag) - log_det(innovation)


def _solve_share(covariance: Array, target_tmi: Array, n_channels: int) -> Array:
    """Find the share of noise that gives each model its target TMI, or 0 if it is not above it."""
    share = np.zeros(len(target_tmi))
    plain_tmi = _compute_tmi(_factor_with_noise(covariance, share), n_channels)
    too_high = np.flatnonzero(plain_tmi - target_tmi > _EQUAL_NATS)

    def log_odds_lost(tmi: Array, models: Array) -> Array:
        """Return the log of lost over kept TMI, which is nearly linear in the log of the share."""
        return np.log(np.maximum(plain_tmi[models] - tmi, _TINY) / np.maximum(tmi, _TINY))

    def residual(log_share: Array, unsolved: Array) -> Array:
        models = too_high[unsolved]
        factor = _factor_with_noise(covariance[models], np.exp(log_share))
        reached_tmi = _compute_tmi(factor, n_channels)
        return log_odds_lost(reached_tmi, models) - log_odds_lost(target_tmi[models], models)

    if too_high.size:
        guess = log_odds_lost(target_tmi[too_high], too_high) - 2 * plain_tmi[too_high] / n_channels
        log_share = solve_increasing(residual, guess, lower=-80, upper=40, tolerance=1e-9)
        share[too_high] = np.exp(log_share)
    return share


def _solve_yule_walker(covariance: Array, share: Array, n_channels: int) -> tuple[Array, Array]:
    """Return the coefficients and the noise covariance of each model, once noise is added."""
    factor = _factor_with_noise(covariance, share)
    past, present = slice(None, -n_channels), slice(-n_channels, None)
    stacked = factor[:, present, past] @ lower_inverse(factor[:, past, past])
    coefficients = stacked.reshape(len(share), n_channels, -1, n_channels).swapaxes(1, 2)
    innovation = factor[:, present, present]
    return coefficients, innovation @ innovation.mT


def _chunk_covariances(model: VarModel, count: int) -> Iterator[tuple[slice, Array]]:
    """Yield the covariances of past and present, for as many models at a time as fit in memory."""
    for chunk in cut_into_chunks(count, (model.n_channels * (model.order + 1)) ** 2):
        yield chunk, compute_lagged_covariance(select_models(model, chunk))


def find_noise_share(model: VarModel, tmi: Array) -> Array:
    """Find the share of noise that brings each of a 1-D batch of models down to its `tmi`."""
    shares = [
        _solve_share(covariance, tmi[chunk], model.n_channels)
        for chunk, covariance in _chunk_covariances(model, len(tmi))
    ]
    return np.concatenate(shares)


def add_noise(model: VarModel, share: Array) -> VarModel:
    """Return the models of the signals with white noise added, as a `share` of their variance."""
    solutions = (
        _solve_yule_walker(covariance, share[chunk], model.n_channels)
        for chunk, covariance in _chunk_covariances(model, len(share))
    )
    coefficients, noise_covariances = zip(*solutions, strict=True)
    return VarModel(np.concatenate(coefficients), np.concatenate(noise_covariances))


NOISE = make_tmi_control("noise", "added noise", "adding white noise", find_noise_share, add_noise)

"""Equal TMI by white noise, the same share of each channel's variance, where the TMI is higher.

Nothing is sampled: the noise adds to the model's covariance at lag 0, and Yule-Walker gives the
model that a fit to the noisy signals would tend to.
"""

from functools import partial

import numpy as np

from numit.arrays import Array, chunks, diagonal, log_det, lower_inverse
from numit.controls.control import Control, lower_the_higher
from numit.roots import solve_increasing
from numit.var.model import VarModel, companion, stationary_covariance, whitened

# A difference in TMI below this, in nats, is rounding error.
_EQUAL = 1e-9


def _past_and_present(model: VarModel) -> Array:
    """The covariance of (x_{t-1}, …, x_{t-p}, x_t)."""
    lags, noise = whitened(model)
    size, past = model.n_channels, stationary_covariance(lags)
    cross = companion(lags)[:, :size] @ past
    white = np.block([[past, cross.mT], [cross, past[:, :size, :size]]])
    mixing = np.kron(np.eye(model.order + 1), noise)
    return mixing @ white @ mixing.mT


def _noisy_factor(covariance: Array, share: Array) -> Array:
    added = share[:, None, None] * np.eye(covariance.shape[-1]) * diagonal(covariance)[:, None]
    return np.linalg.cholesky(covariance + added)


def _tmi(factor: Array, size: int) -> Array:
    """The signal is stationary, so the first lag has the entropy of the present."""
    return log_det(factor[:, :size, :size]) - log_det(factor[:, -size:, -size:])


def _yule_walker(covariance: Array, tmi: Array, size: int) -> tuple[Array, Array]:
    share = np.zeros(len(tmi))
    own = _tmi(_noisy_factor(covariance, share), size)
    moved = np.flatnonzero(own - tmi > _EQUAL)

    def lost_odds(reached: Array, members: Array) -> Array:
        """On this scale the loss is nearly straight in the log of the share."""
        return np.log(np.maximum(own[members] - reached, 1e-300) / np.maximum(reached, 1e-300))

    def residual(log_share: Array, among: Array) -> Array:
        members = moved[among]
        reached = _tmi(_noisy_factor(covariance[members], np.exp(log_share)), size)
        return lost_odds(reached, members) - lost_odds(tmi[members], members)

    if moved.size:
        guess = lost_odds(tmi[moved], moved) - 2 * own[moved] / size
        share[moved] = np.exp(
            solve_increasing(residual, guess, lower=-80, upper=40, tolerance=1e-9)
        )
    factor = _noisy_factor(covariance, share)
    stacked = factor[:, -size:, :-size] @ lower_inverse(factor[:, :-size, :-size])
    innovation = factor[:, -size:, -size:]
    return stacked.reshape(len(tmi), size, -1, size).swapaxes(1, 2), innovation @ innovation.mT


def with_noise(model: VarModel, tmi: Array) -> VarModel:
    """A 1-D batch of models, each with as much noise as brings it down to its `tmi`."""
    size, parts = model.n_channels, []
    for at in chunks(len(tmi), (size * (model.order + 1)) ** 2):
        own = VarModel(model.coefficients[at], model.noise_covariance[at])
        parts.append(_yule_walker(_past_and_present(own), tmi[at], size))
    return VarModel(*map(np.concatenate, zip(*parts, strict=True)))


NOISE = Control("noise", "added noise", partial(lower_the_higher, lower=with_noise))

"""Equal TMI by white noise, the same share of each channel's variance, where the TMI is higher.

Nothing is sampled: the noise adds to the model's covariance at lag 0, and Yule-Walker gives the
model that a fit to the noisy signals would tend to.
"""

from collections.abc import Iterator

import numpy as np

from numit.arrays import Array, chunks, diagonal, log_det, lower_inverse
from numit.controls.control import lowering, members
from numit.roots import solve_increasing
from numit.var.autocovariance import past_and_present
from numit.var.model import VarModel

# A difference in TMI below this, in nats, is rounding error.
_EQUAL = 1e-9


def _noisy_factor(covariance: Array, share: Array) -> Array:
    """`share` has one number for each model, or one for each of its channels."""
    size, each = covariance.shape[-1], share.reshape(len(share), -1)
    added = np.eye(size) * (np.tile(each, size // each.shape[1]) * diagonal(covariance))[:, None]
    return np.linalg.cholesky(covariance + added)


def _tmi(factor: Array, size: int) -> Array:
    """The signal is stationary, so the first lag has the entropy of the present."""
    return log_det(factor[:, :size, :size]) - log_det(factor[:, -size:, -size:])


def _share(covariance: Array, tmi: Array, size: int) -> Array:
    share = np.zeros(len(tmi))
    own = _tmi(_noisy_factor(covariance, share), size)
    moved = np.flatnonzero(own - tmi > _EQUAL)

    def lost_odds(reached: Array, chosen: Array) -> Array:
        """On this scale the loss is nearly straight in the log of the share."""
        return np.log(np.maximum(own[chosen] - reached, 1e-300) / np.maximum(reached, 1e-300))

    def residual(log_share: Array, among: Array) -> Array:
        chosen = moved[among]
        reached = _tmi(_noisy_factor(covariance[chosen], np.exp(log_share)), size)
        return lost_odds(reached, chosen) - lost_odds(tmi[chosen], chosen)

    if moved.size:
        guess = lost_odds(tmi[moved], moved) - 2 * own[moved] / size
        share[moved] = np.exp(
            solve_increasing(residual, guess, lower=-80, upper=40, tolerance=1e-9)
        )
    return share


def _yule_walker(covariance: Array, share: Array, size: int) -> tuple[Array, Array]:
    factor = _noisy_factor(covariance, share)
    stacked = factor[:, -size:, :-size] @ lower_inverse(factor[:, :-size, :-size])
    innovation = factor[:, -size:, -size:]
    return stacked.reshape(len(share), size, -1, size).swapaxes(1, 2), innovation @ innovation.mT


def _batches(model: VarModel, values: Array) -> Iterator[tuple[Array, Array, int]]:
    for at in chunks(len(values), (model.n_channels * (model.order + 1)) ** 2):
        yield past_and_present(members(model, at)), values[at], model.n_channels


def matching_share(model: VarModel, tmi: Array) -> Array:
    """The noise that brings each of a 1-D batch of models down to its `tmi`."""
    return np.concatenate([_share(*batch) for batch in _batches(model, tmi)])


def with_noise(model: VarModel, share: Array) -> VarModel:
    parts = (_yule_walker(*batch) for batch in _batches(model, share))
    return VarModel(*map(np.concatenate, zip(*parts, strict=True)))


NOISE = lowering("noise", "added noise", "adding white noise", matching_share, with_noise)

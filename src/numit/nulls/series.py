"""Tuning VAR models through the plain series for their covariance.

At a moderate TMI the series is short and keeps its digits. That spares the modes, which cost more
than one tuning.
"""

import numpy as np

from numit.arrays import Array, lower_inverse
from numit.pid.atoms import Dims
from numit.pid.system import GaussianSystem
from numit.roots import log_snr, solve_increasing
from numit.var.atoms import stationary_system
from numit.var.model import rescaled, stationary_covariance, whitened_tmi


def is_moderate(tmi: float, n_channels: int) -> bool:
    return tmi <= min(0.4 * n_channels, 6)


class SeriesTuner:
    """The stationary state of a batch as a function of log g²."""

    def __init__(self, lags: Array, noise: Array) -> None:
        self._lags, self._noise = lags, noise
        self._white = lower_inverse(noise)[:, None] @ lags @ noise[:, None]

    def tune(self, tmi: float) -> Array:
        # The search is nearly straight if the TMI is taken as shared among this many modes.
        size = self._noise.shape[-1]
        shared = max(1, size / 2)
        wanted = log_snr(tmi / shared)

        def residual(log_square: Array, members: Array) -> Array:
            reached = whitened_tmi(rescaled(self._white[members], np.exp(log_square / 2)))
            return log_snr(reached / shared) - wanted

        by_first_lag = wanted - np.log(np.square(self._white[:, 0]).sum(axis=(1, 2)) / shared)
        likely_stable = np.log(0.4 * size / np.square(self._lags).sum(axis=(1, 2, 3)))
        guess = np.minimum(by_first_lag, likely_stable)
        return solve_increasing(residual, guess, tolerance=1e-8 / shared + 1e-13 / tmi)

    def system(self, log_square: Array, dims: Dims) -> GaussianSystem:
        tuned = rescaled(self._white, np.exp(log_square / 2))
        return stationary_system(tuned, stationary_covariance(tuned), self._noise, dims)

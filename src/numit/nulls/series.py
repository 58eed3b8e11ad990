"""Tuning VAR models through the plain series for their covariance.

At a moderate TMI the series is short and keeps its digits. That spares the modes, which cost more
than one tuning.
"""

import numpy as np

from numit.arrays import Array
from numit.pid.atoms import Dims
from numit.pid.system import GaussianSystem
from numit.roots import solve_for_tmi
from numit.var.atoms import build_stationary_system
from numit.var.model import compute_whitened_tmi, rescale_lags, stationary_covariance, whiten_lags


def is_moderate(tmi: float, n_channels: int) -> bool:
    """Tell whether a TMI is low enough for the series to be short and to keep its digits."""
    return tmi <= min(0.4 * n_channels, 6)


class SeriesTuner:
    """The stationary state of a batch as a function of log g²."""

    def __init__(self, lags: Array, noise: Array) -> None:
        self._lags = lags
        self._noise = noise
        self._white = whiten_lags(lags, noise)

    def compute_tmi(self, log_square: Array, members: Array) -> Array:
        """Return the TMI of some members of the batch at these log g²."""
        return compute_whitened_tmi(rescale_lags(self._white[members], np.exp(log_square / 2)))

    def tune(self, tmi: float) -> Array:
        """Return the log g² at which each system has `tmi` nats."""
        size = self._noise.shape[-1]
        first_gain = np.square(self._white[:, 0]).sum(axis=(1, 2))
        likely_stable = np.log(0.4 * size / np.square(self._lags).sum(axis=(1, 2, 3)))
        n_modes = max(1, size / 2)
        return solve_for_tmi(self.compute_tmi, tmi, first_gain, n_modes, likely_stable)

    def build_system(self, log_square: Array, dims: Dims) -> GaussianSystem:
        """Build the batch's stationary systems at these log g²."""
        tuned = rescale_lags(self._white, np.exp(log_square / 2))
        return build_stationary_system(tuned, stationary_covariance(tuned), self._noise, dims)

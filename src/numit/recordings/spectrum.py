"""A recording's power spectrum, for people to look at."""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array

_MOST_WINDOWS = 200


def power_spectrum(epochs: Sequence[Array], rate: float) -> tuple[Array, Array]:
    """Welch's estimate, as a share of each channel's power for each Hz, averaged over channels."""
    longest = max(epoch.shape[1] for epoch in epochs)
    length = min(longest, max(round(2 * rate), 48))
    starts = [
        (epoch, start)
        for epoch in epochs
        for start in range(0, epoch.shape[1] - length + 1, max(length // 2, 1))
    ]
    power, taper = np.zeros((len(epochs[0]), length // 2)), np.hanning(length + 2)[1:-1]
    for epoch, start in starts[:: max(1, len(starts) // _MOST_WINDOWS)]:
        window = epoch[:, start : start + length]
        power += (
            np.abs(np.fft.rfft(taper * (window - window.mean(axis=1, keepdims=True)))[:, 1:]) ** 2
        )
    shares = power / np.maximum(power.sum(axis=1, keepdims=True), 1e-300)
    frequencies = np.fft.rfftfreq(length, 1 / rate)[1:]
    return frequencies, np.maximum(shares.mean(axis=0) * length / rate, 1e-30)

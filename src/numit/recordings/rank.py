"""Whether channels are independent, judged at the precision that the data were stored with.

Rounding makes dependent channels look independent, so a Cholesky factorisation proves nothing.
"""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array, diagonal
from numit.errors import listed, refuse

# In units of the rounding noise, a direction that holds nothing else has a variance of about 1.
_LEAST_VARIANCE = 4.0
# No channel counts as more precise than this share of its spread: about six digits.
_BEST_PRECISION = 3e-6
_EPOCHS_INSPECTED, _SAMPLES_INSPECTED = 8, 8_192


def rounding_noise(epochs: Sequence[Array]) -> Array:
    """Each channel's rounding error, from the smallest step between its values.

    The data type does not tell: integers and float32 often arrive scaled, as float64.
    """
    step, spread = np.full(len(epochs[0]), np.inf), np.zeros(len(epochs[0]))
    for epoch in epochs[:: max(1, len(epochs) // _EPOCHS_INSPECTED)]:
        values = np.sort(epoch[:, :_SAMPLES_INSPECTED].astype(float), axis=1)
        gaps = np.diff(values, axis=1)
        step = np.minimum(step, gaps.min(axis=1, where=gaps > 0, initial=np.inf))
        # The second term is for a constant channel, which centring leaves a trace of.
        spread = np.maximum(spread, values.std(axis=1) + 1e-7 * np.abs(values[:, 0]))
    noise = np.maximum(np.where(np.isinf(step), 0, step) / np.sqrt(12), _BEST_PRECISION * spread)
    return np.maximum(noise, 1e-150)


def rank(covariance: Array, noise: Array) -> Array:
    scaled = covariance / noise[..., :, None] / noise[..., None, :]
    return (np.linalg.eigvalsh(scaled) > _LEAST_VARIANCE).sum(axis=-1)


def require_distinct(covariance: Array, noise: Array, channels: Sequence[str]) -> None:
    """Refuse flat channels, and channels that are multiples of others."""
    variance = diagonal(covariance)
    flat = variance <= _LEAST_VARIANCE * noise**2
    spread = np.sqrt(np.where(flat, 1, variance))
    unexplained = 1 - np.square(covariance / spread[:, None] / spread)
    tolerance = _LEAST_VARIANCE * np.square(np.where(flat, 0, noise) / spread)
    copies = np.triu(unexplained <= tolerance[:, None] + tolerance, 1) & ~flat & ~flat[:, None]
    problems = [
        f"Channel {channels[second]!r} duplicates {channels[first]!r}. "
        "Leave one of them out with `exclude`."
        for first, second in np.argwhere(copies)[:10]
    ]
    if flat.any():
        names = listed(np.array(channels)[flat])
        problems.append(f"These channels are flat: {names}. Leave them out with `exclude`.")
    refuse(problems)

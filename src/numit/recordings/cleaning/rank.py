"""Whether channels are independent, judged at the precision that the data were stored with.

Rounding makes dependent channels look independent, so a Cholesky factorisation proves nothing.
"""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array, diagonal, has_eigenvalues_above
from numit.errors import InputError
from numit.notes import Kind, Note

# In units of the rounding noise, a direction that holds nothing else has a variance of about 1.
_LEAST_VARIANCE = 4.0
# No channel counts as more precise than this share of its spread: about six digits.
_BEST_PRECISION = 3e-6
_EPOCHS_INSPECTED = 8
_SAMPLES_INSPECTED = 8_192
_SAMPLES_COMPARED = 10_000
# The most of a channel's variance that another may leave unexplained, if it is to be a copy.
_MOST_UNEXPLAINED = 0.01


def _pick_inspected_epochs(epochs: Sequence[Array]) -> Sequence[Array]:
    return epochs[:: max(1, len(epochs) // _EPOCHS_INSPECTED)]


def estimate_rounding_noise(epochs: Sequence[Array]) -> Array:
    """Estimate each channel's rounding error, from the smallest step between its values.

    The data type does not tell: integers and float32 often arrive scaled, as float64.
    """
    step = np.full(len(epochs[0]), np.inf)
    spread = np.zeros(len(epochs[0]))
    for epoch in _pick_inspected_epochs(epochs):
        values = np.sort(epoch[:, :_SAMPLES_INSPECTED].astype(float), axis=1)
        gaps = np.diff(values, axis=1)
        step = np.minimum(step, gaps.min(axis=1, where=gaps > 0, initial=np.inf))
        # The second term is for a constant channel, which centring leaves a trace of.
        spread = np.maximum(spread, values.std(axis=1) + 1e-7 * np.abs(values[:, 0]))
    noise = np.maximum(np.where(np.isinf(step), 0, step) / np.sqrt(12), _BEST_PRECISION * spread)
    return np.maximum(noise, 1e-150)


def count_rank(covariance: Array, noise: Array) -> Array:
    """Count the directions of each covariance matrix that hold more than rounding noise."""
    scaled = covariance / noise[..., :, None] / noise[..., None, :]
    if has_eigenvalues_above(scaled, _LEAST_VARIANCE).all():
        return np.full(scaled.shape[:-2], scaled.shape[-1])[()]
    return (np.linalg.eigvalsh(scaled) > _LEAST_VARIANCE).sum(axis=-1)


def _find_flat_and_copied(
    covariance: Array, noise: Array, channels: Sequence[str]
) -> dict[str, str]:
    """Return a note for each channel that is flat, or a multiple of an earlier one."""
    variance = diagonal(covariance)
    flat = variance <= _LEAST_VARIANCE * noise**2
    spread = np.sqrt(np.where(flat, 1, variance))
    unexplained = 1 - np.square(covariance / spread[:, None] / spread)
    rounding = _LEAST_VARIANCE * np.square(np.where(flat, 0, noise) / spread)
    # Signals of a few levels are mostly rounding, which does not make them copies.
    tolerance = np.minimum(rounding[:, None] + rounding, _MOST_UNEXPLAINED)
    copies = np.triu(unexplained <= tolerance, 1) & ~flat & ~flat[:, None]
    # In reverse, so that each copy is named after the first channel that it repeats.
    reasons = {row: f"duplicates {channels[first]}" for first, row in np.argwhere(copies)[::-1]}
    reasons |= dict.fromkeys(np.flatnonzero(flat), "flat")
    return {channels[row]: Note(Kind.DEAD_CHANNEL, reasons[row]) for row in sorted(reasons)}


def find_dead_channels(
    epochs: Sequence[Array], rows: Array, channels: Sequence[str]
) -> dict[str, str]:
    """Find the `channels`, which lie in `rows`, that are flat or multiples of earlier ones."""
    stride = max(1, sum(epoch.shape[1] for epoch in epochs) // _SAMPLES_COMPARED)
    samples = np.hstack([epoch[rows, ::stride] for epoch in epochs]).astype(float)
    samples -= samples.mean(axis=1, keepdims=True)
    covariance = samples @ samples.T / samples.shape[1]
    noise = estimate_rounding_noise([epoch[rows] for epoch in _pick_inspected_epochs(epochs)])
    reasons = _find_flat_and_copied(covariance, noise, channels)
    if len(channels) - len(reasons) < min(2, len(channels)):
        raise InputError(
            f"Too few channels are left: {len(reasons)} of {len(channels)} are flat or duplicates. "
            "Check `variable` and `axes`, or export the recording again."
        )
    return reasons

"""ΦID of every pair of channels, from lagged correlations, with no VAR fit (Luppi et al. 2022)."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np

from numit.arrays import Array, finite_array, whole_number
from numit.errors import InputError, InputWarning
from numit.pid.phiid import PHIID, PhiAtoms

_LEAST_UNEXPLAINED = 1e-12


def _as_epochs(series: Any) -> Sequence[Array]:
    series = getattr(series, "epochs", series)
    if isinstance(series, list | tuple) and series and np.ndim(series[0]) == 2:
        epochs = [finite_array("series", epoch) for epoch in series]
    else:
        array = finite_array("series", series)
        epochs = list(array) if array.ndim == 3 else [array]
    if any(epoch.ndim != 2 or not 2 <= len(epoch) == len(epochs[0]) for epoch in epochs):
        raise InputError(
            "`series` must be (channel, sample), or epochs of that shape, with at least 2 channels."
        )
    return epochs


def _correlations(epochs: Sequence[Array], lag: int) -> tuple[Array, Array, Array]:
    """Within the past, from the past to the future, and within the future."""
    past, future = (np.hstack([e[:, own] for e in epochs]) for own in (np.s_[:-lag], np.s_[lag:]))
    if past.shape[1] < 6:
        raise InputError(
            f"There are too few samples: at a lag of {lag}, {past.shape[1]} have a future, and 6 "
            "are needed. Lower `lag`, or check that time is the last axis."
        )
    for side in (past, future):
        if (flat := np.ptp(side, axis=1) == 0).any():
            raise InputError(f"The channel at index {flat.argmax()} is flat. Leave it out.")
        side -= side.mean(axis=1, keepdims=True)
        side /= np.linalg.norm(side, axis=1, keepdims=True)
    return past @ past.T, past @ future.T, future @ future.T


def _doubts(epochs: Sequence[Array], past: Array, lagged: Array) -> Iterator[str]:
    is_tall = len(past) > max(epoch.shape[1] for epoch in epochs)
    if is_tall and np.diag(past, 1).mean() > np.diag(lagged).mean() + 0.1:
        yield (
            f"`series` was read as {len(past)} channels, but is smoother across them than in time. "
            "If time is not its last axis, transpose it."
        )
    filled = [epoch for epoch in epochs if epoch.size]
    between = np.var([epoch.mean(axis=1) for epoch in filled], axis=0)
    if np.median(between - np.mean([epoch.var(axis=1) for epoch in filled], axis=0)) > 0:
        yield "The epochs' means differ more than their samples, which inflates `sts`. Centre each."


def _information(unexplained: Array) -> Array:
    if (exact := unexplained < _LEAST_UNEXPLAINED).any():
        first, second = np.argwhere(exact)[0]
        raise InputError(
            f"The channels at index {first} and {second} are copies, or predict each other without "
            "error. Leave one out."
        )
    return -np.log(unexplained) / 2


def _terms(past: Array, lagged: Array, future: Array) -> tuple[Array, Array]:
    """The TMI and the terms of `PHIID`, for x along the rows and y along the columns."""
    alone = np.eye(len(past), dtype=bool)
    own = np.diag(lagged)
    x_a, y_b = np.broadcast_arrays(own[:, None], own)
    x_b, y_a = lagged, lagged.T
    # A channel is paired with itself as if with white noise, and put right afterwards.
    x_y, a_b, x_b, y_a, y_b = (np.where(alone, 0, r) for r in (past, future, x_b, y_a, y_b))
    for correlation in (x_y, a_b):
        _information(1 - correlation**2)

    def explained(first: Sequence[Array], second: Sequence[Array], between: Array) -> Array:
        """The covariance of two variables' regressions on a correlated pair."""
        cross = first[0] * second[1] + first[1] * second[0]
        return (first[0] * second[0] + first[1] * second[1] - between * cross) / (1 - between**2)

    a, b, x, y = (x_a, y_a), (x_b, y_b), (x_a, x_b), (y_a, y_b)
    left_a, left_b = 1 - explained(a, a, x_y), 1 - explained(b, b, x_y)
    whole = (left_a * left_b - (a_b - explained(a, b, x_y)) ** 2) / (1 - a_b**2)
    from_x = 1 - x_a**2, 1 - x_b**2, 1 - explained(x, x, a_b)
    from_y = 1 - y_a**2, 1 - y_b**2, 1 - explained(y, y, a_b)
    terms = np.array(list(map(_information, (whole, *from_x, *from_y, left_a, left_b))))
    terms[:, alone] = terms[1][alone]
    return terms[0], terms[1:]


def pairwise_phiid(series: Any, lag: int = 1, *, interaction: bool = True) -> PhiAtoms:
    """The MMI-ΦID atoms of all pairs of channels, in nats, as (channel, channel) matrices.

    In each cell the row is x and the column y. On the diagonal all information is `rtr`, so
    leave it out of a mean.

    `sts` is large even for independent channels, if each predicts itself. Compare it with its
    value under `interaction=False`.

    Parameters
    ----------
    series
        (channel, sample), several such epochs, or a `Recording`. No lag spans two epochs, and
        they are centred together.
    lag
        From the past to the future, in samples.
    interaction
        False keeps only each channel's own autocorrelation.
    """
    epochs = _as_epochs(series)
    correlations = _correlations(epochs, whole_number("lag", lag))
    for doubt in _doubts(epochs, *correlations[:2]):
        warnings.warn(doubt, InputWarning, stacklevel=2)
    if not interaction:
        correlations = cast(Any, tuple(np.diag(np.diag(own)) for own in correlations))
    return cast(PhiAtoms, PHIID.atoms(*_terms(*correlations), (1, 1, 2)))

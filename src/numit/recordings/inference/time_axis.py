"""What the values of a table say about which of its two axes is time.

Length is poor evidence: an fMRI run often has more parcels than volumes. Nor is smoothness enough,
since neighbouring channels resemble each other. So each sign counts only where it is strong, and
signs that disagree decide nothing.
"""

from typing import NamedTuple

import numpy as np

from numit.arrays import Array

# Below this rate in Hz, as in fMRI, a recording is analysed whole.
SLOW_RATE = 16
_EXCERPT = 600
_FEWEST_SAMPLES = 16
_MOST_SENSORS, _MOST_PARCELS, _MOST_SOURCES = 512, 1_100, 25_000
_LONGEST_SCAN_SECONDS = 2 * 3600


class _Course(NamedTuple):
    """How much the rows of a table behave like signals in time."""

    predictability: float  # in nats, from a few values before, by one rule for all rows
    smoothness: float  # 0 for white noise
    unevenness: float  # of the neighbours' correlation along the axis: about 1 if stationary


def _excerpt(table: Array) -> Array:
    """From the middle, without gaps, dead channels or censored volumes."""
    middle = tuple(slice(max(size - _EXCERPT, 0) // 2, None) for size in table.shape)
    values = table[middle][:_EXCERPT, :_EXCERPT].astype(float)
    for _ in range(2):
        values = values[np.isfinite(values).mean(axis=1) > 0.2].T if values.size else values.T
    for _ in range(2):
        values = values[np.isfinite(values).all(axis=1)].T
    for _ in range(2):
        values = values[(values != values[:, :1]).any(axis=1)].T
    return values


def _centred(values: Array) -> Array:
    values = values - values.mean(axis=1, keepdims=True)
    return values - values.mean(axis=0, keepdims=True)


def _balanced(values: Array) -> Array:
    """Without the offsets and gains of either axis, or the signal that all channels share."""
    values = _centred(values)
    for _ in range(3):
        for axis in (1, 0):
            values = values / (np.sqrt(np.square(values).mean(axis, keepdims=True)) + 1e-300)
        values = _centred(values)
    return values


def _course(rows: Array) -> _Course:
    lags = int(np.clip(rows.shape[1] // 6, 1, 4))
    windows = np.lib.stride_tricks.sliding_window_view(rows, lags + 1, axis=1).reshape(-1, lags + 1)
    sums = windows.T @ windows + 1e-9 * np.eye(lags + 1)
    neighbours = (rows[:, 1:] * rows[:, :-1]).mean(axis=0)
    return _Course(
        np.log(sums[-1, -1] * np.linalg.inv(sums)[-1, -1]) / 2,
        -np.log(max(1 - neighbours.mean(), 1e-9)),
        neighbours.std() * np.sqrt(len(rows)),
    )


def _predictable(own: _Course, other: _Course, length: int, other_length: int) -> bool:
    # The shorter axis needs far more, since a dense array of sensors is smooth too.
    margin = (0.13 if 2 * length > other_length else 0.8) + 40 / (length * other_length)
    return (
        length >= _FEWEST_SAMPLES
        and length * other_length >= 600
        and own.predictability > max(3 * other.predictability, other.predictability + margin)
        and own.smoothness > other.smoothness + 0.2
        and own.unevenness < max(1.3, other.unevenness * (other_length >= 48))
    )


def _own_levels(rows: Array) -> bool:
    """Whether each row stays far from the next, as the regions of a raw BOLD signal do."""
    levels = np.median(rows, axis=1)
    steps, within = np.abs(np.diff(levels)), np.abs(rows - levels[:, None])
    if min(rows.shape) < _FEWEST_SAMPLES or np.median(steps) <= 8 * np.median(within):
        return False
    # A drift or a hum that all channels share also sets rows apart, but predictably.
    return bool(
        (levels > 0).all() and _course((levels[None] - levels.mean()) / levels.std())[0] < 0.5
    )


def _z_scored(rows: Array) -> bool:
    spread = rows.std(axis=1)
    alike = np.ptp(spread) < 1e-3 * spread.max()
    return bool(alike and np.abs(rows.mean(axis=1)).max() < 1e-3 * spread.max())


def _too_long_for_channels(length: int, other_length: int, rate: float | None) -> bool:
    if rate is None or rate >= SLOW_RATE:
        return length > max(_MOST_SENSORS, 4 * other_length)
    return _MOST_PARCELS < length <= rate * _LONGEST_SCAN_SECONDS and length > 2 * other_length


def _signs(table: Array, rate: float | None) -> list[bool]:
    """For each axis, whether anything speaks strongly for its being time."""
    lengths, values = table.shape, _excerpt(table)
    signs = [_too_long_for_channels(lengths[at], lengths[1 - at], rate) for at in (0, 1)]
    if min(values.shape) < 2:
        return signs
    balanced = _balanced(values)
    if min(values.shape) < 4:
        # So few rows cannot be told from what they share.
        long = int(lengths[1] > lengths[0])
        signs[long] |= lengths[long] >= 10 * lengths[1 - long]
        return signs
    courses = _course(balanced.T), _course(balanced)
    for at, rows in enumerate((values.T, values)):
        if rate is not None and rate < SLOW_RATE:  # No number of voxels is too large.
            signs[at] &= courses[at].predictability > courses[1 - at].predictability - 0.1
        signs[at] |= _predictable(courses[at], courses[1 - at], lengths[at], lengths[1 - at])
        signs[at] |= _own_levels(rows)
        signs[at] |= lengths[at] <= _EXCERPT and _z_scored(rows)
    return signs


def time_axis(table: Array, rate: float | None) -> int | None:
    """0 or 1, or None where the values do not say."""
    if max(table.shape) > _MOST_SOURCES and (rate is None or rate >= SLOW_RATE):
        return int(np.argmax(table.shape))
    first, second = _signs(table, rate)
    return None if first == second else int(second)

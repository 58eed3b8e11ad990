"""Which axis of a bare array is time, which the channels and which the epochs."""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, require_choice

_AXES = ("epoch", "channel", "sample")


def _ambiguous(shape: tuple[int, ...]) -> InputError:
    example = ", ".join(_AXES[-len(shape) :])
    return InputError(
        f"The axis order of an array of shape {shape} is ambiguous. "
        f"Name the axes in their order with `axes`, for example [{example}]."
    )


def _standardised(array: Array, axis: int) -> Array:
    centred = array - array.mean(axis=axis, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=axis, keepdims=True), 1e-300)


def _excerpt(array: Array) -> Array:
    return np.nan_to_num(array[(slice(128),) * array.ndim].astype(float), posinf=0, neginf=0)


def _smoothness(array: Array, axis: int) -> float:
    """The mean correlation of neighbours along an axis."""
    values = np.moveaxis(_standardised(array, axis), axis, -1)
    return float((values[..., 1:] * values[..., :-1]).sum(axis=-1).mean())


def _time_axis(array: Array) -> int:
    """The longest axis, if it is far longer than the rest or the signal is smoothest along it."""
    *others, longest = np.argsort(array.shape)
    ratio = array.shape[longest] / array.shape[others[-1]]
    if ratio >= 10:
        return int(longest)
    excerpt = _excerpt(array)
    lead = _smoothness(excerpt, longest) - max(_smoothness(excerpt, axis) for axis in others)
    if ratio > 1 and lead > (-0.1 if ratio >= 2 else 0.2):
        return int(longest)
    raise _ambiguous(array.shape)


def _similarity(epochs: Array) -> float:
    """The mean squared correlation between the channels of (epoch, channel, sample)."""
    values = _standardised(epochs, -1)
    size = values.shape[1]
    return float(np.square(values @ values.mT)[:, ~np.eye(size, dtype=bool)].mean())


def _guessed(array: Array, n_channels: int | None, matlab: bool) -> list[str]:
    named = [axis for axis, size in enumerate(array.shape) if size == n_channels]
    if array.ndim == 2:
        time = 1 - named[0] if len(named) == 1 else _time_axis(array)
        return ["sample", "channel"] if time == 0 else ["channel", "sample"]
    time = _time_axis(array)
    first, second = (axis for axis in range(3) if axis != time)
    if len({first, second} & set(named)) == 1 or 1 in (array.shape[first], array.shape[second]):
        channel = first if first in named or array.shape[second] == 1 else second
    elif time == 2 or (time == 1 and matlab):
        # The orders of MNE and FieldTrip, and of EEGLAB. Channels resemble each other more than
        # epochs do, so data that say otherwise are not taken on trust.
        epoch, channel = (first, second) if time == 2 else (second, first)
        assumed = _excerpt(array).transpose(epoch, channel, time)
        if _similarity(assumed.swapaxes(0, 1)) > 2 * _similarity(assumed) + 0.02:
            raise _ambiguous(array.shape)
    else:
        raise _ambiguous(array.shape)
    return [{time: "sample", channel: "channel"}.get(axis, "epoch") for axis in range(3)]


def _stated(axes: Sequence[str] | str, shape: tuple[int, ...]) -> list[str]:
    names = axes.replace(",", " ").split() if isinstance(axes, str) else list(axes)
    for name in names:
        require_choice("axis in `axes`", name, _AXES)
    if len(shape) == 2 and "epoch" in names:
        names.remove("epoch")
    if sorted(names) != sorted(_AXES[-len(shape) :]):
        raise InputError(
            f"`axes` is {names}, but an array of shape {shape} needs each of "
            f"{', '.join(_AXES[-len(shape) :])} once, in the array's order."
        )
    return names


def as_segments(
    data: Array | list[Array],
    axes: Sequence[str] | str | None,
    n_channels: int | None = None,
    *,
    matlab: bool = False,
) -> tuple[list[Array], list[str]]:
    """(channel, sample) views of an array or a list of matrices, and a note of a guessed order."""
    sample = max(data, key=np.size) if isinstance(data, list) else data
    varying = np.ptp([cell.shape for cell in data], axis=0) > 0 if isinstance(data, list) else []
    notes = []
    if axes is not None:
        names = _stated(axes, sample.shape)
    elif sum(varying) == 1 and n_channels is None:
        names = ["sample" if varies else "channel" for varies in varying]
    else:
        names = _guessed(sample, n_channels, matlab)
        if tuple(names) != _AXES[-len(names) :]:
            notes.append(f"the axes of shape {sample.shape} were taken as {', '.join(names)}")
    order = [names.index(name) for name in _AXES if name in names]
    if isinstance(data, list):
        return [cell.transpose(order) for cell in data], notes
    return (list(data.transpose(order)) if data.ndim == 3 else [data.transpose(order)]), notes


def rate_from_times(times: Array) -> float:
    """The sampling rate of a time axis in seconds."""
    times = np.asarray(times, dtype=float)
    step = (times[-1] - times[0]) / (len(times) - 1)
    if not (step > 0 and np.abs(np.diff(times) / step - 1).max() < 0.75):
        raise InputError("The time axis is not evenly spaced. Resample the data to a fixed rate.")
    rate = 1 / step
    return float(round(rate) if abs(round(rate) / rate - 1) < 2e-4 else rate)

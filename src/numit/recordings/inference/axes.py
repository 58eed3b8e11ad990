"""Which axis of a bare array is time, which the channels and which the epochs."""

from collections.abc import Mapping, Sequence
from typing import NoReturn

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, require_choice
from numit.notes import Kind, Note
from numit.recordings.inference.time_axis import time_axis

_AXES = ("epoch", "channel", "sample")


class UndecidedError(Exception):
    """The cause of an `InputError` that the other recordings of a study may settle."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape


def _ask(shape: tuple[int, ...]) -> NoReturn:
    orders = [f"[{', '.join(_AXES[-len(shape) :])}]", *["[sample, channel]"] * (len(shape) == 2)]
    raise InputError(
        f"The axis order of an array of shape {shape} is ambiguous. "
        f"Name the axes in their order with `axes`, such as {' or '.join(orders)}."
    ) from UndecidedError(shape)


def _standardised(array: Array, axis: int) -> Array:
    centred = array - array.mean(axis=axis, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=axis, keepdims=True), 1e-300)


def _excerpt(array: Array) -> Array:
    return np.nan_to_num(array[(slice(128),) * array.ndim].astype(float), posinf=0, neginf=0)


def _evident_time(array: Array, rate: float | None) -> int:
    """The axis that is time rather than each other one, bar a third too short to be."""

    def wins(axis: int, other: int) -> bool:
        table = np.moveaxis(array, (other, axis), (-2, -1))
        return time_axis(table[len(table) // 2] if table.ndim == 3 else table, rate) == 1

    by_length = np.argsort(array.shape)[::-1].tolist()
    contenders = by_length[:2] + [axis for axis in by_length[2:] if array.shape[axis] >= 16]
    if array.ndim == 3 and array.shape[by_length[1]] < 16 < array.shape[by_length[0]] / 4:
        return by_length[0]
    for axis in contenders:
        if all(wins(axis, other) for other in contenders if other != axis):
            return axis
    _ask(array.shape)


def _similarity(epochs: Array) -> float:
    """The mean squared correlation between the channels of (epoch, channel, sample)."""
    values = _standardised(epochs, -1)
    size = values.shape[1]
    return float(np.square(values @ values.mT)[:, ~np.eye(size, dtype=bool)].mean())


def _decided(array: Array, sizes: Mapping[str, int], rate: float | None, matlab: bool) -> list[str]:
    named, timed = (
        [axis for axis, size in enumerate(array.shape) if size == sizes.get(name)]
        for name in ("channel", "sample")
    )
    if array.ndim == 2 and len(named) == 1:
        timed = [1 - named[0]]
    elif named and not timed and 2 not in named and np.argmax(array.shape) == 2:
        timed = [2]  # MNE's and FieldTrip's order, with the channels where the labels put them.
    time = timed[0] if len(timed) == 1 else _evident_time(array, rate)
    if array.ndim == 2:
        return ["sample", "channel"] if time == 0 else ["channel", "sample"]
    first, second = (axis for axis in range(3) if axis != time)
    if len({first, second} & set(named)) == 1 or 1 in (array.shape[first], array.shape[second]):
        channel = first if first in named or array.shape[second] == 1 else second
    elif time == 2 or (time == 1 and matlab):
        # The orders of MNE and FieldTrip, and of EEGLAB. Channels resemble each other more than
        # epochs do, so data that say otherwise are not taken on trust.
        epoch, channel = (first, second) if time == 2 else (second, first)
        assumed = _excerpt(array).transpose(epoch, channel, time)
        if _similarity(assumed.swapaxes(0, 1)) > 2 * _similarity(assumed) + 0.02:
            _ask(array.shape)
    else:
        _ask(array.shape)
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
    sizes: Mapping[str, int] | None = None,
    rate: float | None = None,
    *,
    matlab: bool = False,
) -> tuple[list[Array], list[str]]:
    """(channel, sample) views of an array or a list of matrices, and a note of an inferred order.

    `sizes` are the numbers of channels and samples that the file's labels and times give.
    """
    sizes = sizes or {}
    sample = max(data, key=np.size) if isinstance(data, list) else data
    varying = np.ptp([cell.shape for cell in data], axis=0) > 0 if isinstance(data, list) else []
    notes: list[str] = []
    if axes is not None:
        names = _stated(axes, sample.shape)
    elif sum(varying) == 1 and not sizes.get("channel"):
        names = ["sample" if varies else "channel" for varies in varying]
    else:
        names = _decided(sample, sizes, rate, matlab)
        if sizes.get("channel") != sample.shape[names.index("channel")]:
            text = f"the axes of shape {sample.shape} were taken as {', '.join(names)}"
            notes.append(Note(Kind.INFERRED_AXES, text))
    order = [names.index(name) for name in _AXES if name in names]
    if isinstance(data, list):
        return [cell.transpose(order) for cell in data], notes
    return (list(data.transpose(order)) if data.ndim == 3 else [data.transpose(order)]), notes

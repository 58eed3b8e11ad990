"""Settling the axes of one table by the other recordings of its study."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.inference.axes import UndecidedError
from numit.recordings.recording import Recording

Source = TypeVar("Source")
# The number of channels of a recording that could be read, or else the shape that is in doubt.
Evidence = tuple[list[int], list[tuple[int, ...]]]

_MOST_CONSULTED = 12


def _undecided_shape(error: InputError) -> tuple[int, ...] | None:
    cause = error.__cause__
    return cause.shape if isinstance(cause, UndecidedError) and len(cause.shape) == 2 else None


def _channel_axis(
    shape: tuple[int, ...], counts: set[int], shapes: Sequence[tuple[int, ...]]
) -> int | None:
    """`counts` are the channels of the recordings that could be read, and `shapes` the rest."""
    if counts:
        axes = [axis for axis in (0, 1) if shape[axis] in counts]
    else:
        # Runs differ in length more than tables in their regions, of which a few may be missing.
        sizes = [[own[axis] for own in (shape, *shapes)] for axis in (0, 1)]
        fixed = [len(set(own)) == 1 for own in sizes]
        varied = [max(own) > 1.15 * min(own) for own in sizes]
        axes = [axis for axis in (0, 1) if fixed[axis] and varied[1 - axis]]
    return axes[0] if len(axes) == 1 else None


def _evidence(read: Callable[..., Recording], source: Source) -> Evidence:
    try:
        with warnings.catch_warnings(action="ignore"):
            found = read(source)
    except InputError as error:
        return [], list(filter(None, [_undecided_shape(error)]))
    return [len(found.channels) + len(found.dropped_channels)], []


def read_among(
    read: Callable[..., Recording],
    source: Source,
    others: Sequence[Source],
    known: dict[Source, Evidence],
) -> Recording:
    """`read(source)`, and if that cannot tell the axes, `read(source, axes=…)` as `others` show.

    `known` remembers what they showed, for the next call with the same `read`.
    """
    try:
        return read(source)
    except InputError as error:
        if (shape := _undecided_shape(error)) is None:
            raise
        undecided = error
    counts: set[int] = set()
    shapes: list[tuple[int, ...]] = []
    for other in others[:: max(1, len(others) // _MOST_CONSULTED)]:
        found = known[other] = known[other] if other in known else _evidence(read, other)
        counts.update(found[0])
        shapes += found[1]
    if (axis := _channel_axis(shape, counts, shapes)) is None:
        raise undecided
    axes = ("channel", "sample") if axis == 0 else ("sample", "channel")
    recording = read(source, axes=axes)
    text = (
        f"the axes of shape {shape} were taken as {', '.join(axes)}, like the study's other files"
    )
    return replace(recording, notes=[*recording.notes, Note(Kind.INFERRED_AXES, text)])

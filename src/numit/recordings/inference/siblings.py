"""Settling the axes of one table by the other recordings of its study."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.inference.axes import UndecidedError
from numit.recordings.recording import Recording, count_file_channels

Source = TypeVar("Source")

_MOST_CONSULTED = 12
# Runs differ in length by more than this factor. Tables differ less in their regions, of which
# a few may be missing.
_LEAST_LENGTH_RATIO = 1.15


class Evidence(NamedTuple):
    """The number of channels of a recording that could be read, or else the shape in doubt."""

    n_channels: int | None = None
    undecided_shape: tuple[int, ...] | None = None


def _find_undecided_shape(error: InputError) -> tuple[int, ...] | None:
    """Return the shape of the table whose ambiguous axes caused this error, if any did."""
    cause = error.__cause__
    return cause.shape if isinstance(cause, UndecidedError) and len(cause.shape) == 2 else None


def _choose_channel_axis(shape: tuple[int, ...], siblings: Sequence[Evidence]) -> int | None:
    """Choose the axis of a table that holds its channels, or None if the siblings do not tell."""
    channel_counts = {sibling.n_channels for sibling in siblings} - {None}
    if channel_counts:
        axes = [axis for axis in (0, 1) if shape[axis] in channel_counts]
    else:
        shapes = [sibling.undecided_shape for sibling in siblings if sibling.undecided_shape]
        sizes_by_axis = list(zip(shape, *shapes, strict=True))
        is_fixed = [len(set(sizes)) == 1 for sizes in sizes_by_axis]
        is_varied = [max(sizes) > _LEAST_LENGTH_RATIO * min(sizes) for sizes in sizes_by_axis]
        axes = [axis for axis in (0, 1) if is_fixed[axis] and is_varied[1 - axis]]
    return axes[0] if len(axes) == 1 else None


def _read_evidence(read: Callable[..., Recording], source: Source) -> Evidence:
    try:
        with warnings.catch_warnings(action="ignore"):
            recording = read(source)
    except InputError as error:
        return Evidence(undecided_shape=_find_undecided_shape(error))
    return Evidence(n_channels=count_file_channels(recording))


def read_with_siblings(
    read: Callable[..., Recording],
    source: Source,
    others: Sequence[Source],
    evidence: dict[Source, Evidence],
) -> Recording:
    """Call `read(source)`. If that cannot tell the axes, give it the `axes` that `others` show.

    `evidence` remembers what they showed, for the next call with the same `read`.
    """
    try:
        return read(source)
    except InputError as error:
        shape = _find_undecided_shape(error)
        if shape is None:
            raise
        undecided = error
    consulted = others[:: max(1, len(others) // _MOST_CONSULTED)]
    for other in consulted:
        if other not in evidence:
            evidence[other] = _read_evidence(read, other)
    axis = _choose_channel_axis(shape, [evidence[other] for other in consulted])
    if axis is None:
        raise undecided
    axes = ("channel", "sample") if axis == 0 else ("sample", "channel")
    recording = read(source, axes=axes)
    text = (
        f"the axes of shape {shape} were taken as {', '.join(axes)}, like the study's other files"
    )
    return replace(recording, notes=[*recording.notes, Note(Kind.INFERRED_AXES, text)])

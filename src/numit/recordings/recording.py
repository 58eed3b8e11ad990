"""A recording as a file holds it, and as numit analyses it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from numit.arrays import Array


class Event(NamedTuple):
    """A named span of one segment, in seconds."""

    name: str
    segment: int
    start: float
    stop: float


class Stretch(NamedTuple):
    """Consecutive samples of one segment."""

    segment: int
    start: int
    stop: int


@dataclass(frozen=True)
class Contents:
    """What the reader of a format finds. `segments` are (channel, sample) arrays.

    One segment is a continuous recording, unless `epoched`. `not_brain` gives the reason to
    leave out a channel, and `bad_spans` are (segment, start, stop), in seconds.
    """

    segments: Sequence[Array] | Array
    sampling_rate: float | None = None
    channels: Sequence[str] | None = None
    epoched: bool = False
    not_brain: dict[str, str] = field(default_factory=dict)
    bad_spans: Sequence[tuple[int, float, float]] = ()
    notes: Sequence[str] = ()
    events: Sequence[Event] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """Epochs of brain signals.

    Attributes
    ----------
    epochs
        An (epoch, channel, sample) array, or a list of (channel, sample) arrays where the
        epochs differ in length.
    sampling_rate
        In Hz.
    channels
        The names, or "#1", "#2" and so on where the file gives none.
    dropped_channels, dropped_epochs
        The reason for each channel left out, and the number of epochs left out for each reason.
    notes
        Anything else that a user should know.
    whole
        Whether the epochs are whole runs or stretches of them, as in fMRI. Every subset then
        uses them all.
    """

    epochs: Any
    sampling_rate: float
    channels: list[str]
    source: str = "the recording"
    dropped_channels: dict[str, str] = field(default_factory=dict)
    dropped_epochs: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    whole: bool = False

    def __repr__(self) -> str:
        return (
            f"<Recording {self.source}: {len(self.epochs)} epochs, "
            f"{len(self.channels)} channels, {self.sampling_rate:g} Hz>"
        )


def numbered_channels(count: int) -> list[str]:
    return [f"#{number}" for number in range(1, count + 1)]


def gathered(pieces: Sequence[Array], rows: Array | slice = slice(None)) -> Any:
    """Some rows of each piece: as one array if the lengths agree, or else as a list."""
    dtype = np.result_type(*{piece.dtype for piece in pieces}, np.float32)
    if len({piece.shape for piece in pieces}) > 1:
        return [piece[rows].astype(dtype) for piece in pieces]
    # Filling one array holds no third copy of a long recording.
    epochs = np.empty((len(pieces), *pieces[0][rows].shape), dtype)
    for epoch, piece in zip(epochs, pieces, strict=True):
        epoch[:] = piece[rows]
    return epochs

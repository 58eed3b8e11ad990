"""The optional filters. They see only unbroken stretches, so that no gap rings into the signal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, require_choice
from numit.recordings.recording import Recording, gathered

_ORDER = 4


@dataclass(frozen=True)
class Filters:
    """Cut-offs in Hz. `detrend` is "constant", "linear", or True for the latter."""

    highpass: float | None = None
    lowpass: float | None = None
    detrend: str | bool | None = None

    def check(self, rate: float) -> None:
        if not isinstance(self.detrend, bool | None):
            require_choice("`detrend`", self.detrend, ("constant", "linear"))
        for name in ("highpass", "lowpass"):
            value = getattr(self, name)
            if value is not None and (isinstance(value, str) or not 0 < value < rate / 2):
                raise InputError(
                    f"`{name}` must lie between 0 and {rate / 2:g} Hz, half the sampling rate, "
                    f"not {value!r}."
                )
        if self.highpass and self.lowpass and self.highpass >= self.lowpass:
            raise InputError("`highpass` must be below `lowpass`. Swap them.")

    def __str__(self) -> str:
        steps = [
            f"{name} {hz:g} Hz" for name in ("highpass", "lowpass") if (hz := getattr(self, name))
        ]
        kind = "mean" if self.detrend == "constant" else "trend"
        return "; ".join(steps + [f"each epoch's {kind} removed"] * bool(self.detrend))

    def band_limit(self, stretch: Array, rate: float) -> None:
        """Butterworth, forwards and backwards, in place."""
        from scipy import signal

        for kind, hertz in (("highpass", self.highpass), ("lowpass", self.lowpass)):
            if hertz:
                sections = signal.butter(_ORDER, hertz, kind, fs=rate, output="sos")
                padding = min(stretch.shape[1] - 1, round(3 * rate / hertz))
                # Mirroring about an end point would add a step, which a high-pass rings at.
                ends = "even" if kind == "highpass" else "odd"
                for row in stretch:
                    row[:] = signal.sosfiltfilt(sections, row, padtype=ends, padlen=padding)

    def remove_trend(self, pieces: Sequence[Array], starts: Sequence[int]) -> None:
        """One trend through all of these pieces, which begin at the samples `starts`, in place."""
        times = [start + np.arange(p.shape[1]) for start, p in zip(starts, pieces, strict=True)]
        degree = 0 if self.detrend == "constant" else 1
        fit = np.polyfit(np.concatenate(times), np.hstack(pieces).T.astype(float), degree)
        for piece, own in zip(pieces, times, strict=True):
            piece -= (np.vander(own, degree + 1) @ fit).T


def refiltered(recording: Recording, filters: Filters) -> Recording:
    """For a recording that is already cut into epochs."""
    filters.check(recording.sampling_rate)
    if not str(filters):
        return recording
    epochs = [epoch.astype(float) for epoch in recording.epochs]
    for epoch in epochs:
        filters.band_limit(epoch, recording.sampling_rate)
        if filters.detrend:
            filters.remove_trend([epoch], [0])
    return replace(recording, epochs=gathered(epochs))

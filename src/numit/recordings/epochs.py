"""Cropping, cutting into epochs, and leaving out the epochs that cannot be used."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.recording import Contents

_USUAL_SECONDS = 2.0
_FEWEST_USEFUL_SAMPLES = 32

EpochSeconds = float | str | None


def _epoch_length(epoch_seconds: EpochSeconds, rate: float, available: int) -> int:
    if epoch_seconds == "auto":
        usual = round(_USUAL_SECONDS * rate)
        return usual if _FEWEST_USEFUL_SAMPLES <= usual <= available else available
    if epoch_seconds is None:
        return available
    if isinstance(epoch_seconds, str) or not 0 < epoch_seconds < np.inf:
        raise InputError(
            f"`epoch_seconds` must be a positive number, 'auto' or None, not {epoch_seconds!r}."
        )
    length = round(epoch_seconds * rate)
    if not 2 <= length <= available:
        raise InputError(
            f"There are too few samples: an epoch of {epoch_seconds:g} s at {rate:g} Hz takes "
            f"{length}, of {available} in all. Change `epoch_seconds`, or set it to null to keep "
            "the recording whole."
        )
    return length


def _windows(
    contents: Contents, rate: float, epoch_seconds: EpochSeconds, crop: tuple[float, float | None]
) -> Iterator[tuple[int, int, int]]:
    """Each epoch as (segment, start, stop). The last one of a continuous recording may be short."""
    bounds = slice(*(None if time is None else round(time * rate) for time in crop))
    for number, segment in enumerate(contents.segments):
        start, stop, _ = bounds.indices(segment.shape[1])
        if stop <= start:
            raise InputError(
                f"Cropping leaves nothing of {segment.shape[1] / rate:g} s. "
                "Check `crop_start` and `crop_stop`."
            )
        length = stop - start
        if not contents.epoched:
            length = _epoch_length(epoch_seconds, rate, length)
        for first in range(start, stop, length):
            yield number, first, min(first + length, stop)


def usable_epochs(
    contents: Contents,
    rows: Array,
    rate: float,
    epoch_seconds: EpochSeconds,
    crop: tuple[float, float | None],
) -> tuple[list[Array], dict[str, int]]:
    """Views of the epochs that are sound in the channels `rows`, and a count of the others."""
    windows = list(_windows(contents, rate, epoch_seconds, crop))
    spans = np.round(np.reshape(contents.bad_spans, (-1, 3)) * [1, rate, rate])
    kept = []
    dropped: Counter[str] = Counter()
    for number, start, stop in windows:
        epoch = contents.segments[number][:, start:stop]
        values = epoch[rows]
        if not contents.epoched and stop - start < windows[0][2] - windows[0][1]:
            dropped["incomplete"] += 1
        elif ((spans[:, 0] == number) & (spans[:, 1] < stop) & (spans[:, 2] > start)).any():
            dropped["annotated as bad"] += 1
        elif not np.isfinite(values).all():
            dropped["NaN or infinite"] += 1
        elif (values == values[:, :1]).all():
            dropped["flat in every channel"] += 1
        else:
            kept.append(epoch)
    if not kept:
        reasons = ", ".join(f"{count} {reason}" for reason, count in dropped.items())
        raise InputError(
            f"No epoch is left ({reasons}). Leave out the channels at fault with `exclude`, or "
            "cut shorter epochs with `epoch_seconds`."
        )
    return kept, dict(dropped)

"""Cropping, cutting into epochs, and leaving out the epochs that cannot be used."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.recording import Contents, Stretch

_USUAL_SECONDS = 2.0
_FEWEST_USEFUL_SAMPLES = 32

EpochSeconds = float | str | None


def _epoch_length(epoch_seconds: EpochSeconds, rate: float, available: int) -> int | None:
    if epoch_seconds == "auto":
        usual = round(_USUAL_SECONDS * rate)
        return usual if _FEWEST_USEFUL_SAMPLES <= usual <= available else None
    if epoch_seconds is None:
        return None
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


def cropped(
    stretches: Sequence[Stretch], rate: float, start: float, stop: float | None
) -> list[Stretch]:
    bounds = slice(*(None if time is None else round(time * rate) for time in (start, stop)))
    kept = []
    for segment, first, last in stretches:
        if not (samples := range(first, last)[bounds]):
            raise InputError(
                f"Cropping leaves nothing of {(last - first) / rate:g} s. "
                "Check `crop_start` and `crop_stop`."
            )
        kept.append(Stretch(segment, samples.start, samples.stop))
    return kept


def usable_epochs(
    contents: Contents,
    stretches: Sequence[Stretch],
    rows: Array,
    rate: float,
    epoch_seconds: EpochSeconds,
) -> tuple[list[Array], dict[str, int], bool]:
    """The epochs that are sound in the channels `rows`, a count of the others, and `whole`."""
    longest = max(stop - start for _, start, stop in stretches)
    length = None if contents.epoched else _epoch_length(epoch_seconds, rate, longest)
    windows = [
        (number, first, min(first + (length or longest), stop))
        for number, start, stop in stretches
        for first in range(start, stop, length or longest)
    ]
    spans = np.round(np.reshape(contents.bad_spans, (-1, 3)) * [1, rate, rate])
    kept = []
    dropped: Counter[str] = Counter()
    for number, start, stop in windows:
        epoch = contents.segments[number][:, start:stop]
        values = epoch[rows]
        if length and stop - start < length:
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
    return kept, dict(dropped), not contents.epoched and length is None

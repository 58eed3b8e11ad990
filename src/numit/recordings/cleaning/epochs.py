"""Cropping, cutting at every break and gap, and then into epochs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from numit.arrays import Array, chunks, true_runs
from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.cleaning.filters import Filters
from numit.recordings.inference.time_axis import SLOW_RATE
from numit.recordings.recording import Contents, Stretch

_USUAL_SECONDS = 2.0
# A trial with a gap is cut around it if it is longer than this, and otherwise dropped.
_LONG_TRIAL_SECONDS = 10.0
_BAD, _NAN, _FLAT, _BREAK = (
    "annotated as bad", "NaN or infinite", "flat in every channel", "across a break",
)  # fmt: skip

EpochSeconds = float | str | None


@dataclass
class Cutting:
    """`clean` are the unbroken stretches that the `epochs` lie in."""

    whole: bool
    clean: list[Stretch] = field(default_factory=list)
    epochs: list[Stretch] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    censored: int = 0
    jumps: list[tuple[int, int]] = field(default_factory=list)  # (segment, sample) of new levels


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


def _missing(samples: Array, rows: Array, rate: float) -> dict[str, Array]:
    """The samples that are NaN in a channel, and those that were censored or padded in all."""
    finite, zero, held = np.ones((3, samples.shape[1]), bool)
    for chunk in chunks(len(rows), samples.shape[1]):
        values = samples[rows[chunk]]
        finite &= np.isfinite(values).all(axis=0)
        zero &= (values == 0).all(axis=0)
        held[1:] &= (values[:, 1:] == values[:, :-1]).all(axis=0)
    # A few channels, or a baseline's sample, can be zero by chance or by design.
    flat = zero & (rate < SLOW_RATE and len(rows) >= 8)
    for start, stop in true_runs(held[1:]):
        flat[start : stop + 1] |= stop - start >= max(8, rate / 20)
    return {_NAN: ~finite, _FLAT: flat}


class _Faults:
    """Where one stretch of a file cannot be used, or must not be spanned."""

    def __init__(self, contents: Contents, stretch: Stretch, rows: Array, rate: float) -> None:
        self.stretch = segment, start, stop = stretch
        self.masks = {_BAD: np.zeros(stop - start, bool)}
        for first, last in (span[1:] for span in contents.bad_spans if span[0] == segment):
            first, last = round(first * rate) - start, round(last * rate) - start
            # A mark without a duration spoils its own sample, unless it lies on the edge.
            self.masks[_BAD][max(first, 0) : max(last, first + (first > 0), 0)] = True
        self.masks |= _missing(contents.segments[segment][:, start:stop], rows, rate)
        self.breaks = sorted(
            {at for own, at in contents.breaks if own == segment and start < at < stop}
        )

    def reason(self, start: int, stop: int) -> str | None:
        own = slice(start - self.stretch.start, stop - self.stretch.start)
        found = next((reason for reason, mask in self.masks.items() if mask[own].any()), None)
        return found or (_BREAK if any(start < at < stop for at in self.breaks) else None)

    def clean(self, *reasons: str) -> Iterator[Stretch]:
        segment, offset, _ = self.stretch
        for start, stop in offset + true_runs(~np.any([self.masks[r] for r in reasons], axis=0)):
            edges = [int(start), *(at for at in self.breaks if start < at < stop), int(stop)]
            yield from (Stretch(segment, *pair) for pair in pairwise(edges))


def _epoch_length(
    epoch_seconds: EpochSeconds, rate: float, longest: int, epoched: bool
) -> int | None:
    """None keeps each stretch, or each of the file's own epochs, in one piece."""
    if epoch_seconds == "auto":
        usual = round(_USUAL_SECONDS * rate)
        return usual if rate >= SLOW_RATE and usual <= longest and not epoched else None
    if epoch_seconds is None:
        return None
    if isinstance(epoch_seconds, str) or not 0 < epoch_seconds < np.inf:
        raise InputError(
            f"`epoch_seconds` must be a positive number, 'auto' or None, not {epoch_seconds!r}."
        )
    length = round(epoch_seconds * rate)
    if epoched and longest <= length + 1:  # MNE's epochs include both of their ends.
        return None
    if not 2 <= length <= longest:
        raise InputError(
            f"There are too few samples: an epoch of {epoch_seconds:g} s at {rate:g} Hz takes "
            f"{length}, and the longest unbroken stretch has {longest}. Change `epoch_seconds`, or "
            "set it to null to keep the recording whole."
        )
    return length


def _cut(faults: _Faults, length: int, cutting: Cutting) -> None:
    """Epochs keep to one grid from the start, except where leaving it saves one."""
    segment, origin, end = faults.stretch
    grid = range(origin, end - length + 1, length)
    lost = [reason for first in grid if (reason := faults.reason(first, first + length))]
    kept = []
    for _, start, stop in faults.clean(_NAN, _FLAT):
        aligned = start + (origin - start) % length
        first = aligned if (stop - aligned) // length == (stop - start) // length else start
        starts = range(first, stop - length + 1, length)
        kept += [
            Stretch(segment, at, at + length) for at in starts if not faults.reason(at, at + length)
        ]
    cutting.epochs += kept
    cutting.dropped.update(lost[: max(len(grid) - len(kept), 0)])
    cutting.dropped.update(["incomplete"] * ((end - origin) % length > 0))


def _on_faults(faults: Sequence[_Faults]) -> Iterator[str]:
    if breaks := sum(len(own.breaks) for own in faults):
        yield Note(Kind.CUT_AT_GAPS, f"is cut at {breaks} break(s)")
    for reason, words in ((_NAN, "NaN"), (_FLAT, "flat signal"), (_BAD, "bad annotations")):
        if gaps := sum(len(true_runs(own.masks[reason])) for own in faults):
            samples = sum(own.masks[reason].sum() for own in faults)
            text = f"is cut at {gaps} gap(s) of {words}, {samples} samples in all"
            yield Note(Kind.CUT_AT_GAPS, text)


def cut(
    contents: Contents,
    stretches: Sequence[Stretch],
    rows: Array,
    rate: float,
    epoch_seconds: EpochSeconds,
) -> Cutting:
    """The epochs that are sound in the channels `rows`."""
    faults = [_Faults(contents, stretch, rows, rate) for stretch in stretches]
    unbroken = [piece for own in faults for piece in own.clean(_NAN, _FLAT)]
    longest = max((stop - start for _, start, stop in unbroken or stretches))
    if contents.epoched:
        longest = max(stop - start for _, start, stop in stretches)
    length = _epoch_length(epoch_seconds, rate, longest, contents.epoched)
    whole = length is None and (rate < SLOW_RATE or not (contents.epoched or epoch_seconds))
    cutting, cut_around = Cutting(whole), []
    for own in faults:
        _, start, stop = own.stretch
        cutting.clean += own.clean(_NAN, _FLAT)
        reason = own.reason(start, stop)
        is_short_trial = (
            contents.epoched and not whole and stop - start <= _LONG_TRIAL_SECONDS * rate
        )
        if length and not (contents.epoched and stop - start < length):
            _cut(own, length, cutting)
        elif is_short_trial and reason:
            cutting.dropped[reason] += 1
            continue
        else:
            cutting.epochs += (
                piece for piece in own.clean(*own.masks) if piece.stop - piece.start > 1
            )
        cut_around.append(own)
    sound = []
    for segment, start, stop in cutting.epochs:
        values = contents.segments[segment][:, start:stop][rows]
        if (values == values[:, :1]).all():
            cutting.dropped[_FLAT] += 1
        else:
            sound.append(Stretch(segment, start, stop))
    if not sound:
        reasons = ", ".join(f"{n} {reason}" for reason, n in cutting.dropped.items())
        raise InputError(
            f"No epoch is left ({reasons or 'no two sound samples in a row'}). Leave out the "
            "channels at fault with `exclude`, or cut shorter epochs with `epoch_seconds`."
        )
    cutting.censored = sum(int(np.any([*own.masks.values()], axis=0).sum()) for own in faults)
    cutting.epochs, cutting.notes = sound, list(_on_faults(cut_around))
    return cutting


def samples_of(
    segments: Sequence[Array] | Array, cutting: Cutting, rows: Array, rate: float, filters: Filters
) -> tuple[list[Array], Array | slice]:
    """Views of the epochs, and the rows to take from them. Filtering works on a copy."""
    chosen: Array | slice = rows
    if cutting.jumps:
        filters = replace(filters, detrend=filters.detrend or "constant")
    if str(filters):
        segments, chosen = [segment[rows].astype(float) for segment in segments], slice(None)
        for segment, start, stop in cutting.clean:
            filters.band_limit(segments[segment][:, start:stop], rate)
    epochs = [segments[segment][:, start:stop] for segment, start, stop in cutting.epochs]
    if filters.detrend:
        # The stretches of a whole run share its trend: a short one would have little left.
        def run_of(number: int) -> tuple[int, int]:
            segment, start, _ = cutting.epochs[number]
            level = sum(jump <= (segment, start) for jump in cutting.jumps)
            return segment if cutting.whole else number, level

        for _, run in groupby(range(len(epochs)), run_of):
            numbers = list(run)
            filters.remove_trend(
                [epochs[n] for n in numbers], [cutting.epochs[n].start for n in numbers]
            )
    return epochs, chosen

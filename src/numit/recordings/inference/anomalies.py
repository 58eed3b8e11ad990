"""What the signal alone gives away: spikes, jumps, unsteady first volumes and filled gaps."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.inference.time_axis import SLOW_RATE
from numit.recordings.recording import Stretch
from numit.var.fit import fit_var

_MOST_CHANNELS, _FEWEST_CHANNELS, _FEWEST_SAMPLES = 24, 4, 30
# In robust deviations, as the root mean square over the channels.
_GROSS, _UNSTEADY, _SMOOTH = 8.0, 5.0, 0.02
# EEG and MEG always have a few spikes. They get a warning if they move the TMI by this share.
_HARMLESS = 0.05


class Anomaly(NamedTuple):
    """`masks` mark its samples in each stretch. One that `is_certain` is always left out."""

    kind: Kind
    what: str
    masks: Sequence[Array]
    is_certain: bool


def _excerpt(parts: Sequence[Array]) -> Array:
    """Enough samples for a median."""
    stride = 1 + sum(part.shape[1] for part in parts) // 5000
    return np.hstack([part[:, ::stride] for part in parts])


def _sizes(parts: Sequence[Array]) -> list[Array]:
    """Each sample's distance from the usual, over the channels."""
    every = _excerpt(parts)
    centre = np.median(every, axis=1, keepdims=True)
    spread = 1.4826 * np.median(np.abs(every - centre), axis=1, keepdims=True)
    scale = 1 / np.where(spread > 0, spread, np.inf)
    return [np.sqrt(np.square((part - centre) * scale).mean(axis=0)) for part in parts]


def _spread_over(marked: Array, length: int, first: int, last: int) -> Array:
    """From marks on differences, to the samples `first` to `last` of each difference."""
    mask = np.zeros(length, bool)
    for offset in range(first, last + 1):
        mask[offset : offset + len(marked)] |= marked
    return mask


def _filled(pieces: Sequence[Array]) -> list[Array]:
    """On a straight line the second differences vanish, and on a cubic spline the fourth."""
    masks = [np.zeros(piece.shape[1], bool) for piece in pieces]
    for order in (2, 4):
        differences = [np.abs(np.diff(piece, order)) for piece in pieces]
        usual = np.median(_excerpt(differences), axis=1, keepdims=True)
        if len(usual) >= 8 and usual.all():
            for mask, own in zip(masks, differences, strict=True):
                smooth = (own < _SMOOTH * usual).mean(axis=0) > 0.9
                mask |= _spread_over(smooth, len(mask), 1, order - 1)
    return masks


def anomalies(pieces: Sequence[Array], rate: float) -> Iterator[Anomaly]:
    """`pieces` are the unbroken stretches of some of the channels."""
    lengths = [piece.shape[1] for piece in pieces]
    if len(pieces[0]) < _FEWEST_CHANNELS or max(lengths) < _FEWEST_SAMPLES:
        return
    is_slow, start = rate < SLOW_RATE, [np.zeros(length, bool) for length in lengths]
    if is_slow:
        start[0][:10] = np.logical_and.accumulate(_sizes(pieces[:1])[0][:10] > _UNSTEADY)
        yield Anomaly(Kind.UNSTEADY_START, "first volumes that are not yet steady", start, False)
    steps = _sizes([np.diff(piece) for piece in pieces])
    spikes = [_spread_over(own > _GROSS, len(own) + 1, 0, 1) for own in steps]
    if start[0].any():
        spikes[0][: start[0].sum() + 1] = False
    yield Anomaly(Kind.SPIKES, "gross spikes or jumps", spikes, False)
    yield Anomaly(Kind.INTERPOLATED, "interpolated samples", _filled(pieces), is_slow)


def inspected(rows: Array) -> Array:
    return rows[:: -(-len(rows) // _MOST_CHANNELS)]


def _tmi(pieces: Sequence[Array], masks: Sequence[Array] | None = None) -> float:
    """Of ten channels, at the file's own rate."""
    rows = np.linspace(0, len(pieces[0]) - 1, min(10, len(pieces[0]) // 2)).astype(int)
    kept = []
    for at, piece in enumerate(pieces):
        mask = masks[at] if masks else np.zeros(piece.shape[1], bool)
        edges = np.flatnonzero(np.diff(~mask, prepend=False, append=False)).reshape(-1, 2)
        kept += [piece[rows, start:stop] for start, stop in edges if stop - start > 1]
    with suppress(InputError):
        return float(fit_var(kept).tmi)
    return np.nan


def described(
    anomaly: Anomaly, pieces: Sequence[Array], places: Sequence[Stretch], rate: float, removed: bool
) -> Note | None:
    """None where there is nothing to say."""
    if not (count := sum(mask.sum() for mask in anomaly.masks)):
        return None
    before, after = _tmi(pieces), _tmi(pieces, anomaly.masks)
    if not removed and rate >= SLOW_RATE and abs(before - after) < _HARMLESS * after:
        return None
    place, mask = next(own for own in zip(places, anomaly.masks, strict=True) if own[1].any())
    first = place.start + int(mask.argmax())
    where = f"volume {first + 1}" if rate < SLOW_RATE else f"{first / rate:.2f} s"
    where += f" of trial {place.segment + 1}" * (places[-1].segment > 0)
    text = f"has {anomaly.what}: {count} samples, from {where}. "
    if np.isfinite(before + after):
        text += f"Some channels' TMI is {before:.2f} nats with them, and {after:.2f} without. "
    remedy = "They were left out" if removed else "`remove_spikes` leaves them out"
    return Note(anomaly.kind, text + remedy)

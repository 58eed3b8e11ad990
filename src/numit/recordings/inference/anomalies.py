"""What the signal alone gives away: spikes, jumps, unsteady first volumes and filled gaps."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from numit.arrays import Array, chunks, true_runs
from numit.errors import InputError
from numit.notes import Kind, Note
from numit.recordings.inference.time_axis import SLOW_RATE
from numit.recordings.recording import Stretch
from numit.var.fit import fit_var

_MOST_CHANNELS, _FEWEST_CHANNELS, _FEWEST_SAMPLES = 24, 4, 30
# In robust deviations, as the root mean square over the channels.
_GROSS, _UNSTEADY, _SMOOTH = 8.0, 5.0, 0.02
_GROSS_ALONE = 25.0  # The same, for a step in any one channel.
# EEG and MEG always have a few spikes. They get a warning if they move the TMI by this share.
_HARMLESS = 0.05


class Anomaly(NamedTuple):
    """`masks` mark its samples in each stretch. One that `is_certain` is always left out.

    `jumps` are the samples of each stretch from which it lies at a new level.
    """

    kind: Kind
    what: str
    masks: Sequence[Array]
    is_certain: bool
    jumps: Sequence[Sequence[int]] = ()


def _excerpt(parts: Sequence[Array]) -> Array:
    """Enough samples for a median."""
    stride = 1 + sum(part.shape[1] for part in parts) // 5000
    return np.hstack([part[:, ::stride] for part in parts])


def _standardiser(parts: Sequence[Array]) -> Callable[[Array], Array]:
    """To robust deviations from each channel's usual value in these parts."""
    every = _excerpt(parts)
    centre = np.median(every, axis=1, keepdims=True)
    spread = 1.4826 * np.median(np.abs(every - centre), axis=1, keepdims=True)
    return lambda values: (values - centre) / np.where(spread > 0, spread, np.inf)


def _size(deviations: Array) -> Array:
    return np.sqrt(np.square(deviations).mean(axis=0))


def _is_gross(steps: Array) -> Array:
    return (_size(steps) > _GROSS) | (np.abs(steps).max(axis=0) > _GROSS_ALONE)


def _jumps(piece: Array, spikes: Array, in_steps: Callable[[Array], Array]) -> list[int]:
    """The ends of the spikes after which the signal does not come back."""
    inner = ((start, stop) for start, stop in true_runs(spikes) if start > 0 and stop < len(spikes))
    return [
        int(stop)
        for start, stop in inner
        if _is_gross(in_steps(piece[:, [stop]] - piece[:, [start - 1]]))[0]
    ]


def _spread_over(marked: Array, length: int, first: int, last: int) -> Array:
    """From marks on differences, to the samples `first` to `last` of each difference."""
    mask = np.zeros(length, bool)
    for offset in range(first, last + 1):
        mask[offset : offset + len(marked)] |= marked
    return mask


def _filled(pieces: Sequence[Array], is_slow: bool) -> list[Array]:
    """On a straight line the second differences vanish, and on a cubic spline the fourth.

    A volume may also have been filled with the one before, or by its own regressor with the mean.
    """
    masks = [np.zeros(piece.shape[1], bool) for piece in pieces]
    # By the order of the differences, the first and last of each one's samples that were filled.
    orders = {2: (1, 1), 4: (1, 3)} | ({0: (0, 0), 1: (1, 1)} if is_slow else {})
    mean = _excerpt(pieces).mean(axis=1, keepdims=True)
    signed, reached = [piece - mean for piece in pieces], 0
    for order, filled in sorted(orders.items()):
        signed, reached = [np.diff(own, order - reached) for own in signed], order
        differences = list(map(np.abs, signed))
        usual = np.median(_excerpt(differences), axis=1, keepdims=True)
        if len(usual) >= 8 and usual.all():
            for mask, own in zip(masks, differences, strict=True):
                smooth = (own < _SMOOTH * usual).sum(axis=0, dtype=np.uint8) > 0.9 * len(own)
                mask |= _spread_over(smooth, len(mask), *filled)
    return masks


def anomalies(pieces: Sequence[Array], rate: float) -> Iterator[Anomaly]:
    """`pieces` are the unbroken stretches of some of the channels."""
    lengths = [piece.shape[1] for piece in pieces]
    if len(pieces[0]) < _FEWEST_CHANNELS or max(lengths) < _FEWEST_SAMPLES:
        return
    is_slow, start = rate < SLOW_RATE, [np.zeros(length, bool) for length in lengths]
    if is_slow:
        sizes = _size(_standardiser(pieces[:1])(pieces[0][:, :10]))
        start[0][:10] = np.logical_and.accumulate(sizes > _UNSTEADY)
        yield Anomaly(Kind.UNSTEADY_START, "first volumes that are not yet steady", start, False)
    in_steps = _standardiser(steps := [np.diff(piece) for piece in pieces])
    spikes = [_spread_over(_is_gross(in_steps(own)), own.shape[1] + 1, 0, 1) for own in steps]
    if start[0].any():
        spikes[0][: start[0].sum() + 1] = False
    jumps = [_jumps(*own, in_steps) for own in zip(pieces, spikes, strict=True) if is_slow]
    yield Anomaly(Kind.SPIKES, "gross spikes or jumps", spikes, False, jumps)
    yield Anomaly(Kind.INTERPOLATED, "interpolated samples", _filled(pieces, is_slow), is_slow)


def inspected(views: Sequence[Array], rows: Array) -> Array:
    """An even spread of the rows, and those with gross steps of their own. The worst is first."""
    largest = np.empty(len(rows))
    for chunk in chunks(len(rows), max(view.shape[1] for view in views)):
        peaks, sample = [], []
        for view in views:
            steps = np.abs(
                np.diff(view[rows[chunk]].astype(np.result_type(view, np.float32), copy=False))
            )
            peaks.append(steps.max(axis=1, initial=0))
            sample.append(steps[:, :: 1 + len(views) * steps.shape[1] // 1000].copy())
        spread = 1.4826 * np.median(np.hstack(sample), axis=1)
        largest[chunk] = np.max(peaks, axis=0) / np.where(spread > 0, spread, np.inf)
    worst = np.argsort(-largest)[: min((largest > _GROSS_ALONE).sum(), _MOST_CHANNELS)]
    spread_out = rows[:: -(-len(rows) // _MOST_CHANNELS)]
    return np.array(list(dict.fromkeys([*rows[worst[:1]], *np.union1d(rows[worst], spread_out)])))


def _tmi(pieces: Sequence[Array], without: Anomaly | None = None) -> float:
    """Of up to ten channels, the first among them, at the file's own rate."""
    rows = np.linspace(0, len(pieces[0]) - 1, min(10, len(pieces[0]) // 2)).astype(int)
    kept = []
    for at, piece in enumerate(piece[rows] for piece in pieces):
        sound = ~without.masks[at] if without else np.ones(piece.shape[1], bool)
        if jumps := without and without.jumps and without.jumps[at]:
            for part, own in zip(np.split(piece, jumps, 1), np.split(sound, jumps), strict=True):
                part -= part[:, own].mean(axis=1, keepdims=True)
        kept += [piece[:, start:stop] for start, stop in true_runs(sound) if stop - start > 1]
    with suppress(InputError):
        return float(fit_var(kept).tmi)
    return np.nan


def described(
    anomaly: Anomaly, pieces: Sequence[Array], places: Sequence[Stretch], rate: float, removed: bool
) -> Note | None:
    """None where there is nothing to say."""
    if not (count := sum(mask.sum() for mask in anomaly.masks)):
        return None
    # A short epoch goes whole, unless that would leave none.
    epochs = [np.full(len(mask), mask.any()) for mask in anomaly.masks]
    is_epoched = rate >= SLOW_RATE and not all(own[0] for own in epochs)
    before = _tmi(pieces)
    after = _tmi(pieces, anomaly._replace(masks=epochs) if is_epoched else anomaly)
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
    remedy += ", with each level between jumps centred" * any(anomaly.jumps)
    return Note(anomaly.kind, text + remedy)

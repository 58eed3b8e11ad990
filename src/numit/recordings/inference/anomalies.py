"""What the signal alone gives away: spikes, jumps, unsteady first volumes and filled gaps."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from numit.arrays import SD_PER_MAD, Array, find_row_quantiles, find_true_runs
from numit.notes import Kind, Note
from numit.recordings.recording import Stretch
from numit.recordings.time_base import SLOW_RATE

FILLED = "interpolated samples"
_MOST_CHANNELS = 24
_FEWEST_POOLED_CHANNELS = 4  # In fewer, a step counts only if it is gross alone.
_FEWEST_SAMPLES = 30
_SHORTEST_PIECE = 8
_EXCERPT_SAMPLES = 5000
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_FIRST_VOLUMES = 10  # Only these may be unsteady.
# In robust deviations, as the root mean square over the channels.
_GROSS = 8.0
_UNSTEADY = 5.0
_GROSS_ALONE = 25.0  # The same, for a step in any one channel.
# A sample was filled if its differences are below `_SMOOTH` times their usual size in most
# channels, and if there are enough channels to tell.
_SMOOTH = 0.02
_SMOOTH_SHARE = 0.9
_FEWEST_SMOOTH_CHANNELS = 8
# At a high rate, shared hum or rounding makes single differences vanish in all channels at once.
_SHORTEST_FAST_FILL = 3
_SHORTEST_FILL_SECONDS = 0.005


class Anomaly(NamedTuple):
    """One kind of faulty samples in a recording.

    Attributes
    ----------
    masks
        Its samples in each stretch.
    is_certain
        Whether it is always left out.
    jumps
        The samples of each stretch from which the signal lies at a new level.
    """

    kind: Kind
    description: str
    masks: Sequence[Array]
    is_certain: bool
    jumps: Sequence[Sequence[int]] = ()


def _take_excerpt(pieces: Sequence[Array], order: int = 0) -> Array:
    """Take enough differences of this order for a median.

    They lie at uneven steps, which cannot keep in phase with hum.
    """
    bounds = np.cumsum([0, *(max(piece.shape[1] - order, 0) for piece in pieces)])
    places = np.arange(min(bounds[-1], _EXCERPT_SAMPLES))
    if len(places) < bounds[-1]:
        places = np.sort(places * _GOLDEN_RATIO % 1 * bounds[-1]).astype(int)
    windows = places + np.arange(order + 1)[:, None]
    by_piece = np.hsplit(windows, np.searchsorted(places, bounds[1:-1]))
    values = [piece.take(by_piece[n] - bounds[n], axis=1) for n, piece in enumerate(pieces)]
    return np.diff(np.dstack(values), order, axis=1)[:, 0]


def _fit_standardiser(excerpt: Array) -> Callable[[Array], Array]:
    """Return a function from values to robust deviations from each channel's usual value here."""
    (centre,) = find_row_quantiles(excerpt, 0.5)
    median, high = find_row_quantiles(np.abs(excerpt - centre), 0.5, 0.75)
    # Half the values can be alike, as under strong hum at a quarter of the sampling rate.
    spread = np.where(median > 0, SD_PER_MAD * np.maximum(median, high / 2), np.inf)
    return lambda values: (values - centre) / spread


def _root_mean_square(deviations: Array) -> Array:
    return np.sqrt(np.square(deviations).mean(axis=0))


def _is_gross(steps: Array) -> Array:
    """Tell for each standardised step whether it is gross, over all channels or in one."""
    is_gross_alone = np.abs(steps).max(axis=0) > _GROSS_ALONE
    if len(steps) < _FEWEST_POOLED_CHANNELS:
        return is_gross_alone
    return is_gross_alone | (_root_mean_square(steps) > _GROSS)


def _find_jumps(
    piece: Array, spikes: Array, standardise_steps: Callable[[Array], Array]
) -> list[int]:
    """Find the ends of the spikes after which the signal does not come back."""
    jumps = []
    for start, stop in find_true_runs(spikes):
        if start > 0 and stop < len(spikes):
            step_across = piece[:, [stop]] - piece[:, [start - 1]]
            if _is_gross(standardise_steps(step_across))[0]:
                jumps.append(int(stop))
    return jumps


def _mark_samples(marked_differences: Array, length: int, first: int, last: int) -> Array:
    """Mark the samples `first` to `last` of each marked difference, in a mask of this length."""
    mask = np.zeros(length, bool)
    for offset in range(first, last + 1):
        mask[offset : offset + len(marked_differences)] |= marked_differences
    return mask


def _keep_long_runs(mask: Array, shortest: float) -> Array:
    if not mask.any():
        return mask
    runs = find_true_runs(mask)
    kept = np.zeros_like(mask)
    for start, stop in runs[runs[:, 1] - runs[:, 0] >= shortest]:
        kept[start:stop] = True
    return kept


def _is_smooth(piece: Array, order: int, mean: Array, limits: Array) -> Array:
    """Tell for each difference of this order whether it is within the limits in most channels."""

    def count_rough(rows: slice) -> Array:
        differences = np.diff(piece[rows], order) if order else piece[rows] - mean[rows]
        return (np.abs(differences) >= limits[rows]).sum(axis=0, dtype=np.uint8)

    def is_mostly_smooth(n_rough: Array) -> Array:
        return len(piece) - n_rough > _SMOOTH_SHARE * len(piece)

    # A few rough channels settle it, as they nearly always do.
    n_probed = math.ceil((1 - _SMOOTH_SHARE) * len(piece)) + 2
    n_rough = count_rough(slice(n_probed))
    if is_mostly_smooth(n_rough).any():
        n_rough += count_rough(slice(n_probed, None))
    return is_mostly_smooth(n_rough)


def _mark_filled_samples(pieces: Sequence[Array], rate: float) -> list[Array]:
    """Mark the samples of each piece that were interpolated.

    On a straight line the second differences vanish, and on a cubic spline the fourth. A volume
    may also have been filled with the one before, or by its own regressor with the mean.
    """
    masks = [np.zeros(piece.shape[1], bool) for piece in pieces]
    is_slow = rate < SLOW_RATE
    shortest = 1 if is_slow else max(_SHORTEST_FAST_FILL, _SHORTEST_FILL_SECONDS * rate)
    # By the order of the differences, the first and last of each one's samples that were filled.
    filled_by_order = {2: (1, 1), 4: (1, 3)}
    if is_slow:
        filled_by_order |= {0: (0, 0), 1: (1, 1)}
    mean = _take_excerpt(pieces).mean(axis=1, keepdims=True)
    limits = {}
    for order in sorted(filled_by_order):
        excerpt = _take_excerpt(pieces, order) - (0 if order else mean)
        usual, high = find_row_quantiles(np.abs(excerpt), 0.5, 0.9)
        if is_slow and order >= 2:  # Most volumes may have been filled.
            usual = np.maximum(usual, high / 5)
        if len(usual) >= _FEWEST_SMOOTH_CHANNELS and usual.all():
            limits[order] = _SMOOTH * usual
    for mask, piece in zip(masks, pieces, strict=True):
        for order, limit in limits.items():
            is_smooth = _keep_long_runs(_is_smooth(piece, order, mean, limit), shortest)
            mask |= _mark_samples(is_smooth, len(mask), *filled_by_order[order])
    return masks


def find_anomalies(pieces: Sequence[Array], rate: float) -> Iterator[Anomaly]:
    """Yield each kind of anomaly that was looked for, even if it marks no sample.

    `pieces` are the unbroken stretches of some of the channels.
    """
    lengths = [piece.shape[1] for piece in pieces]
    if sum(lengths) < _FEWEST_SAMPLES or max(lengths) < _SHORTEST_PIECE:
        return
    is_slow = rate < SLOW_RATE
    unsteady = [np.zeros(length, bool) for length in lengths]
    if is_slow and len(pieces[0]) >= _FEWEST_POOLED_CHANNELS and max(lengths) >= _FEWEST_SAMPLES:
        standardise = _fit_standardiser(_take_excerpt(pieces[:1]))
        sizes = _root_mean_square(standardise(pieces[0][:, :_FIRST_VOLUMES]))
        unsteady[0][:_FIRST_VOLUMES] = np.logical_and.accumulate(sizes > _UNSTEADY)
        description = "first volumes that are not yet steady"
        yield Anomaly(Kind.UNSTEADY_START, description, unsteady, is_certain=False)

    standardise_steps = _fit_standardiser(_take_excerpt(pieces, order=1))
    spikes = []
    for piece in pieces:
        is_gross = _is_gross(standardise_steps(np.diff(piece)))
        spikes.append(_mark_samples(is_gross, piece.shape[1], first=0, last=1))
    if unsteady[0].any():
        spikes[0][: unsteady[0].sum() + 1] = False
    jumps = []
    if is_slow:
        for piece, mask in zip(pieces, spikes, strict=True):
            jumps.append(_find_jumps(piece, mask, standardise_steps))
    yield Anomaly(Kind.SPIKES, "gross spikes or jumps", spikes, is_certain=False, jumps=jumps)

    filled = _mark_filled_samples(pieces, rate)
    yield Anomaly(Kind.INTERPOLATED, FILLED, filled, is_certain=is_slow)


def choose_inspected_rows(largest: Array, rows: Array) -> tuple[Array, int]:
    """Choose the rows whose `largest` step is gross and then an even spread. Count the former."""
    n_gross = min(int((largest > _GROSS_ALONE).sum()), _MOST_CHANNELS)
    worst = rows[np.argsort(-largest)[:n_gross]]
    spread_out = rows[:: math.ceil(len(rows) / _MOST_CHANNELS)]
    return np.array(list(dict.fromkeys([*worst, *spread_out]))), n_gross


def _describe_onset(anomaly: Anomaly, stretches: Sequence[Stretch], rate: float) -> str:
    """Say where the anomaly's first sample lies."""
    number = next(number for number, mask in enumerate(anomaly.masks) if mask.any())
    stretch = stretches[number]
    first = stretch.start + int(anomaly.masks[number].argmax())
    onset = f"volume {first + 1}" if rate < SLOW_RATE else f"{first / rate:.2f} s"
    has_trials = stretches[-1].segment > 0
    return f"{onset} of trial {stretch.segment + 1}" if has_trials else onset


def describe_anomaly(anomaly: Anomaly, stretches: Sequence[Stretch], rate: float) -> Note:
    """Say where an anomaly lay that was left out."""
    n_samples = sum(mask.sum() for mask in anomaly.masks)
    onset = _describe_onset(anomaly, stretches, rate)
    text = f"has {anomaly.description}: {n_samples} samples, from {onset}. They were left out"
    if any(anomaly.jumps):
        text += ", with the mean removed from each segment between jumps"
    return Note(anomaly.kind, text)

"""Whether channels are independent, judged at the precision that the data were stored with.

Rounding makes dependent channels look independent, so a Cholesky factorisation proves nothing.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from numit.arrays import Array, cut_into_chunks, diagonal, has_eigenvalues_above
from numit.errors import InputError, quote_names
from numit.notes import Kind, Note
from numit.recordings.reading import Dependence
from numit.recordings.recording import Recording, find_rows, get_reading

# In units of the rounding noise, a direction that holds nothing else has a variance of about 1.
_LEAST_VARIANCE = 4.0
# No channel counts as more precise than this share of its spread: about six digits.
_BEST_PRECISION = 3e-6
# Nor as coarser than this share, or signals of a few levels would all depend on each other.
_WORST_PRECISION = 0.1
# Formats whose step grows with the value, as (base, digits): text, and half precision.
_SHORT_FORMATS = [(10, 3), (2, 8), (2, 11), (10, 4), (10, 5), (10, 6)]
_FORMAT_SAMPLES = 256
_FORMAT_PROBES = 8
_EPOCHS_INSPECTED = 8
_SAMPLES_INSPECTED = 8_192
_SAMPLES_COMPARED = 10_000
_EPOCHS_COMPARED = 200
_SHORTEST_CENTRED = 32  # In samples. Centring would leave little of shorter epochs.
# In a run of fewer samples, smooth channels that are independent can look dependent.
_SHORTEST_JUDGED_ALONE = 50
# The most of a channel's variance that another may leave unexplained, if it is to be a copy.
_MOST_UNEXPLAINED = 0.01


def _pick_inspected_epochs(epochs: Sequence[Array]) -> Sequence[Array]:
    return epochs[:: max(1, len(epochs) // _EPOCHS_INSPECTED)]


def _find_format_steps(values: Array, base: int, digits: int) -> Array:
    """Return each channel's usual step if its sizes `values` have this format, or else NaN."""
    is_zero = values == 0
    exponents = np.floor(np.log(np.where(is_zero, 1, values)) / np.log(base) + 1e-9)
    steps = float(base) ** (exponents - digits + 1)
    # The margin is for text that was held in single precision on its way.
    is_round = np.abs(values / steps - np.round(values / steps)) < 1.2e-7 * base**digits
    sizes = np.sqrt(np.where(is_zero, 0, steps**2).mean(axis=1))
    return np.where(is_round.all(axis=1), sizes, np.nan)


def _estimate_relative_steps(samples: Array) -> Array:
    """Return each channel's usual step if its values have few significant digits, or else 0."""
    values = np.abs(samples[:, :: 1 + samples.shape[1] // _FORMAT_SAMPLES].astype(float))
    usual_steps = np.zeros(len(values))
    for base, digits in reversed(_SHORT_FORMATS):
        # The first few values rule out nearly every channel.
        rows = ~np.isnan(_find_format_steps(values[:, :_FORMAT_PROBES], base, digits))
        steps = _find_format_steps(values[rows], base, digits)
        usual_steps[rows] = np.where(np.isnan(steps), usual_steps[rows], steps)
    return usual_steps


def estimate_rounding_noise(epochs: Sequence[Array]) -> Array:
    """Estimate each channel's rounding error, from the smallest step between its values.

    The data type does not tell: integers and float32 often arrive scaled, as float64.
    """
    step = np.full(len(epochs[0]), np.inf)
    spread = np.zeros(len(epochs[0]))
    starts = []
    for epoch in _pick_inspected_epochs(epochs):
        starts.append(epoch[:, :_FORMAT_SAMPLES])
        values = np.sort(np.ascontiguousarray(epoch[:, :_SAMPLES_INSPECTED])).astype(float)
        gaps = np.diff(values, axis=1)
        step = np.minimum(step, gaps.min(axis=1, where=gaps > 0, initial=np.inf))
        # The second term is for a constant channel, which centring leaves a trace of.
        spread = np.maximum(spread, values.std(axis=1) + 1e-7 * np.abs(values[:, 0]))
    step = np.where(np.isinf(step), 0, step)
    step = np.maximum(step, _estimate_relative_steps(np.hstack(starts)))
    noise = np.maximum(step / np.sqrt(12), _BEST_PRECISION * spread)
    return np.maximum(noise, 1e-150)


def count_rank(covariance: Array, noise: Array) -> Array:
    """Count the directions of each covariance matrix that hold more than rounding noise."""
    scaled = covariance / noise[..., :, None] / noise[..., None, :]
    if has_eigenvalues_above(scaled, _LEAST_VARIANCE).all():
        return np.full(scaled.shape[:-2], scaled.shape[-1])[()]
    return (np.linalg.eigvalsh(scaled) > _LEAST_VARIANCE).sum(axis=-1)


def _find_flat_and_copied(
    covariance: Array, noise: Array, channels: Sequence[str]
) -> dict[str, str]:
    """Return a note for each channel that is flat, or a multiple of an earlier one."""
    variance = diagonal(covariance)
    flat = variance <= _LEAST_VARIANCE * noise**2
    spread = np.sqrt(np.where(flat, 1, variance))
    unexplained = 1 - np.square(covariance / spread[:, None] / spread)
    rounding = _LEAST_VARIANCE * np.square(np.where(flat, 0, noise) / spread)
    # Signals of a few levels are mostly rounding, which does not make them copies.
    tolerance = np.minimum(rounding[:, None] + rounding, _MOST_UNEXPLAINED)
    copies = np.triu(unexplained <= tolerance, 1) & ~flat & ~flat[:, None]
    # In reverse, so that each copy is named after the first channel that it repeats.
    reasons = {row: f"duplicates {channels[first]}" for first, row in np.argwhere(copies)[::-1]}
    reasons |= dict.fromkeys(np.flatnonzero(flat), "flat")
    return {channels[row]: Note(Kind.DEAD_CHANNEL, reasons[row]) for row in sorted(reasons)}


def _estimate_covariance(epochs: Sequence[Array], rows: Array, centres_each: bool = False) -> Array:
    """Estimate the covariance of the channels `rows`, from evenly spread samples."""
    stride = max(1, sum(epoch.shape[1] for epoch in epochs) // _SAMPLES_COMPARED)
    # Passing over whole epochs spares reading them.
    epoch_stride = max(1, min(len(epochs) // _EPOCHS_COMPARED, stride))
    stride //= epoch_stride
    pieces = [epoch[rows, ::stride].astype(float) for epoch in epochs[::epoch_stride]]
    if centres_each and min(piece.shape[1] for piece in pieces) >= _SHORTEST_CENTRED:
        pieces = [piece - piece.mean(axis=1, keepdims=True) for piece in pieces]
    samples = np.hstack(pieces)
    samples -= samples.mean(axis=1, keepdims=True)
    return samples @ samples.T / samples.shape[1]


def _estimate_noise_in_rows(epochs: Sequence[Array], rows: Array) -> Array:
    inspected = _pick_inspected_epochs(epochs)
    return estimate_rounding_noise([epoch[rows, :_SAMPLES_INSPECTED] for epoch in inspected])


def find_dead_channels(
    epochs: Sequence[Array], rows: Array, channels: Sequence[str]
) -> dict[str, str]:
    """Find the `channels`, which lie in `rows`, that are flat or multiples of earlier ones."""
    covariance = _estimate_covariance(epochs, rows)
    noise = _estimate_noise_in_rows(epochs, rows)
    reasons = _find_flat_and_copied(covariance, noise, channels)
    if len(channels) - len(reasons) < min(2, len(channels)):
        raise InputError(
            f"Too few channels are left: {len(reasons)} of {len(channels)} are flat or duplicates. "
            "Check `variable` and `axes`, or export the recording again."
        )
    return reasons


def judge_dependence(
    epochs: Sequence[Array], rows: Array, channels: Sequence[str]
) -> tuple[int, list[Dependence]]:
    """Return the rank of the `channels`, which lie in `rows`, and any dependence among them.

    The epochs must be as the file has them, since a filter hides their precision.
    """
    # Offsets between epochs would add rank that centring then takes away.
    covariance = _estimate_covariance(epochs, rows, centres_each=True)
    coarsest = np.maximum(_WORST_PRECISION * np.sqrt(diagonal(covariance)), 1e-150)
    noise = np.minimum(_estimate_noise_in_rows(epochs, rows), coarsest)
    scaled = covariance / noise[:, None] / noise
    if has_eigenvalues_above(scaled, _LEAST_VARIANCE):
        return len(rows), []
    variances, directions = np.linalg.eigh(scaled)
    is_signal = variances > _LEAST_VARIANCE
    loadings = directions[:, is_signal] * np.sqrt(variances[is_signal])
    return int(is_signal.sum()), [Dependence(list(channels), loadings.astype(np.float32))]


def _are_dependent(loadings: Array) -> Array:
    """Tell for each (..., channel, direction) set of channels whether they depend on each other."""
    return ~has_eigenvalues_above(loadings @ loadings.mT, _LEAST_VARIANCE)


def _take_loadings(dependence: Dependence, channels: Sequence[str]) -> Array:
    return dependence.loadings[find_rows(dependence.channels, channels)].astype(float)


def pool_dependences(runs: Sequence[Recording]) -> list[Dependence]:
    """List the runs' dependences, but for those that a short run has only for want of samples."""
    dependences: list[Dependence] = []
    for run in runs:
        reading, n_samples = get_reading(run), sum(epoch.shape[1] for epoch in run.epochs)
        if n_samples >= min(_SHORTEST_JUDGED_ALONE, 2 * reading.rank):
            dependences += reading.dependences
    return dependences


def find_dependent_subsets(
    dependences: Sequence[Dependence], channels: Sequence[str], subsets: Array
) -> Array:
    """Mark each subset whose channels depend on each other. It is a row of places in `channels`."""
    is_dependent = np.zeros(len(subsets), bool)
    for dependence in dependences:
        loadings = _take_loadings(dependence, channels)
        for chunk in cut_into_chunks(len(subsets), loadings[subsets[0]].size + 1):
            is_dependent[chunk] |= _are_dependent(loadings[subsets[chunk]])
    return is_dependent


def describe_dependence(dependences: Sequence[Dependence], channels: Sequence[str]) -> str:
    """Name some of these dependent channels that depend on each other, with none to spare."""
    candidates = (_take_loadings(dependence, channels) for dependence in dependences)
    loadings = next(loadings for loadings in candidates if _are_dependent(loadings))
    # One more than the rank is enough, which spares testing hundreds.
    members = list(range(min(len(channels), loadings.shape[1] + 1)))
    for member in members[::-1]:
        others = [other for other in members if other != member]
        if others and _are_dependent(loadings[others]):
            members = others
    names = quote_names((channels[member] for member in members), most=20)
    return (
        f"The channels {names} depend on each other at the precision of the data, as after "
        f"re-referencing or ICA: these {len(members)} have a rank of {len(members) - 1}."
    )


def judge_new_channels(recording: Recording) -> Recording:
    """Judge the dependence of channels that numit has made from the file's, such as regions."""
    rows = np.arange(len(recording.channels))
    rank, dependences = judge_dependence(recording.epochs, rows, recording.channels)
    reading = replace(get_reading(recording), rank=rank, dependences=dependences)
    return replace(recording, reading=reading)

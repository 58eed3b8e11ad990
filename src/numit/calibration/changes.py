"""The known changes that the calibration plants in any signals."""

from collections.abc import Callable, Sequence

import numpy as np

from numit.arrays import Array
from numit.controls.spectrum import with_gain
from numit.stages.pieces import Outline

Epochs = Sequence[Array]
Rng = np.random.Generator


def _deviations(epochs: Epochs) -> Array:
    return np.hstack(epochs).std(axis=1, keepdims=True)


def noisy(epochs: Epochs, rng: Rng, level: float, proportional: bool = True) -> Epochs:
    size = level * (_deviations(epochs) if proportional else np.median(_deviations(epochs)))
    return [epoch + size * rng.standard_normal(epoch.shape) for epoch in epochs]


def _tilted(epochs: Epochs, tilt: float) -> Epochs:
    return with_gain(epochs, lambda f: np.abs(1 - tilt * np.exp(-2j * np.pi * f)))


def _rhythm_halved(epochs: Epochs) -> Epochs:
    """At 200 Hz this is the alpha band, 10 ± 2 Hz."""
    return with_gain(epochs, lambda f: 1 - np.exp(-((f - 0.05) ** 2) / (2 * 0.01**2)) / 2)


def _weaker(epochs: Epochs, scale: float) -> Epochs:
    """The same innovations, through a VAR(1) whose coefficients are scaled down."""
    mean, length = np.hstack(epochs).mean(axis=1), max(epoch.shape[1] for epoch in epochs)
    centred = [epoch.T - mean for epoch in epochs]
    before, after = (np.vstack([e[own] for e in centred]) for own in (np.s_[:-1], np.s_[1:]))
    if len(before) > 20 * len(mean):
        transition = np.linalg.lstsq(before.T @ before, before.T @ after, rcond=1e-10)[0]
    else:  # Too few samples to fit every channel on every other.
        transition = np.diag((before * after).sum(axis=0) / np.square(before).sum(axis=0))
    signal = np.stack([np.pad(own, [(0, length - len(own)), (0, 0)]) for own in centred], axis=1)
    signal[1:] -= signal[:-1] @ transition
    for step in range(1, length):
        signal[step] += scale * signal[step - 1] @ transition
    return [signal[: len(own), number].T for number, own in enumerate(centred)]


def _coupled(epochs: Epochs, rng: Rng) -> Epochs:
    """Each channel gains 0.3 of another, three samples late."""
    deviations, count = _deviations(epochs), len(epochs[0])
    sources = (np.arange(count) + rng.integers(1, count, count)) % count
    weights = 0.3 * deviations / deviations[sources]
    return [e[:, 3:] + weights * e[sources, :-3] for e in epochs if e.shape[1] > 3]


def _some_channels(epochs: Epochs, rng: Rng, share: float) -> Array:
    """A column with the deviation of this share of the channels, and zero for the rest."""
    count = len(epochs[0])
    return _deviations(epochs) * (rng.permutation(count) < max(1, round(share * count)))[:, None]


def _noise_in_a_few(epochs: Epochs, rng: Rng) -> Epochs:
    size = 0.3 * _some_channels(epochs, rng, 0.15)
    return [epoch + size * rng.standard_normal(epoch.shape) for epoch in epochs]


def _with_source(epochs: Epochs, pattern: Array, course: Callable[[int], Array]) -> Epochs:
    """One more signal, of which each channel gets `pattern` times its deviation."""
    weights = pattern[:, None] * _deviations(epochs)
    return [epoch + weights * course(epoch.shape[1]) for epoch in epochs]


def _blinks(epochs: Epochs, rng: Rng) -> Epochs:
    """At 200 Hz, 0.3 s in every 4 s, of five deviations in the first channels and fading after."""

    def course(length: int) -> Array:
        return np.convolve(rng.random(length + 59) < 1 / 800, np.hanning(60), "valid")

    return _with_source(epochs, 5 * np.exp(-np.linspace(0, 6, len(epochs[0]))), course)


def _muscle(epochs: Epochs, rng: Rng) -> Epochs:
    """Fast noise of half a deviation, in a quarter of the channels and a third of the time."""
    size, noisier = 0.5 * _some_channels(epochs, rng, 0.25), []
    for epoch in epochs:
        fast = np.diff(rng.standard_normal((len(epoch), epoch.shape[1] + 1))) / np.sqrt(2)
        burst = (np.arange(epoch.shape[1]) / epoch.shape[1] + rng.random()) % 1 < 1 / 3
        noisier.append(epoch + size * fast * burst)
    return noisier


def _line_noise(epochs: Epochs, rng: Rng) -> Epochs:
    """At 200 Hz this is 50 Hz."""
    pattern = rng.uniform(0.1, 0.5, len(epochs[0]))
    return _with_source(
        epochs, pattern, lambda n: np.sin(np.pi * (np.arange(n) / 2 + rng.random()))
    )


def _spikes(epochs: Epochs, rng: Rng) -> Epochs:
    """One sample in 50 jumps by about three deviations, in all channels at once."""
    pattern = rng.normal(3, 1.5, len(epochs[0]))
    return _with_source(epochs, pattern, lambda n: (rng.random(n) < 0.02) * rng.normal(size=n))


def _shared_signal(epochs: Epochs, rng: Rng) -> Epochs:
    """A slow one, of half a deviation."""
    kernel = 0.9 ** np.arange(60) * np.sqrt(1 - 0.9**2)
    half = np.full(len(epochs[0]), 0.5)
    return _with_source(
        epochs, half, lambda n: np.convolve(rng.normal(size=n + 59), kernel, "valid")
    )


def _leaking(epochs: Epochs) -> Epochs:
    """Each channel gains 0.2 of the one before it and of the one after."""
    deviations = _deviations(epochs)
    neighbours = np.eye(len(deviations), k=1) + np.eye(len(deviations), k=-1)
    return [epoch + 0.2 * deviations * (neighbours @ (epoch / deviations)) for epoch in epochs]


PLANT: dict[str, Callable[[Epochs, Rng], Epochs]] = {
    "no_change": lambda epochs, _: epochs,
    "weaker_dynamics": lambda epochs, _: _weaker(epochs, 0.9),
    "equal_noise": lambda epochs, rng: noisy(epochs, rng, 0.1, proportional=False),
    "proportional_noise": lambda epochs, rng: noisy(epochs, rng, 0.1),
    "halved_rhythm": lambda epochs, _: _rhythm_halved(epochs),
    "tilted_spectrum": lambda epochs, _: _tilted(epochs, 0.3),
    "tilt_and_noise": lambda epochs, rng: noisy(_tilted(epochs, 0.2), rng, 0.05),
    "weaker_and_noise": lambda epochs, rng: noisy(_weaker(epochs, 0.95), rng, 0.05),
    "weaker_tilt_and_noise": lambda e, rng: noisy(_tilted(_weaker(e, 0.95), 0.2), rng, 0.05),
    "noise_in_a_few_channels": _noise_in_a_few,
    "blinks": _blinks,
    "muscle": _muscle,
    "line_noise": _line_noise,
    "motion_spikes": _spikes,
    # The mean of the channels and of the old reference, which keeps their rank.
    "new_reference": lambda epochs, _: [e - e.sum(axis=0) / (len(e) + 1) for e in epochs],
    "leakage": lambda epochs, _: _leaking(epochs),
    "shared_signal": _shared_signal,
    "lagged_coupling": _coupled,
}


def _in_runs(epochs: Epochs, whole: bool) -> tuple[Epochs, int]:
    """Four runs in place of one, each z-scored."""
    parts = [part for epoch in epochs for part in np.array_split(epoch, 4 if whole else 1, axis=1)]
    runs = [
        [parts[at] for at in own] for own in np.array_split(np.arange(len(parts)), 4) if own.size
    ]
    scored = []
    for run in runs:
        mean, deviations = np.hstack(run).mean(axis=1, keepdims=True), _deviations(run)
        scored += [(part - mean) / deviations for part in run]
    return scored, len(runs)


def _censored(epochs: Epochs, whole: bool, rng: Rng) -> Epochs:
    """Three volumes go at one in 30, as after a movement. Of short epochs a third goes."""
    if not whole:
        return [epochs[at] for at in sorted(rng.permutation(len(epochs))[len(epochs) // 3 :])]
    kept = []
    for epoch in epochs:
        moved = np.flatnonzero(rng.random(epoch.shape[1]) < 1 / 30)
        spans = zip([0, *(moved + 3)], [*moved, epoch.shape[1]], strict=True)
        kept += [epoch[:, start:stop] for start, stop in spans if stop - start > 1]
    return kept


def planted(change: str, epochs: Epochs, whole: bool, rng: Rng) -> tuple[Epochs, Outline]:
    """The changed recording, and the pieces that it is then in."""
    runs, epochs = 1, [epoch.astype(float) for epoch in epochs]
    if change == "unequal_runs":
        epochs, runs = _in_runs(epochs, whole)
    elif change == "censoring":
        epochs = _censored(epochs, whole, rng)
    elif change in PLANT:
        epochs = PLANT[change](epochs, rng)
    return epochs, Outline(tuple(epoch.shape[1] for epoch in epochs), whole, runs)

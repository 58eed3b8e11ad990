"""Known changes, and the signals that the calibration plants them in."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from numit.arrays import Array
from numit.calibration.planted import SCENARIOS
from numit.cohort.simulate import coupling_matrix, network_loadings, noise_mixing
from numit.controls.spectrum import with_gain

Epochs = Sequence[Array]
Rng = np.random.Generator

_BASELINE = {"gain": 1.0, "sensor_noise": 0.0, "coupling": 0.15, "shared_noise": 0.2}
_SETTLING_SAMPLES = 30


def _deviations(epochs: Epochs) -> Array:
    return np.hstack(epochs).std(axis=1, keepdims=True)


def _noisy(epochs: Epochs, rng: Rng, level: float, proportional: bool = True) -> Epochs:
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


PLANT: dict[str, Callable[[Epochs, Rng], Epochs]] = {
    "no_change": lambda epochs, _: epochs,
    "weaker_dynamics": lambda epochs, _: _weaker(epochs, 0.9),
    "equal_noise": lambda epochs, rng: _noisy(epochs, rng, 0.1, proportional=False),
    "proportional_noise": lambda epochs, rng: _noisy(epochs, rng, 0.1),
    "halved_rhythm": lambda epochs, _: _rhythm_halved(epochs),
    "tilted_spectrum": lambda epochs, _: _tilted(epochs, 0.3),
    "tilt_and_noise": lambda epochs, rng: _noisy(_tilted(epochs, 0.2), rng, 0.05),
    "weaker_and_noise": lambda epochs, rng: _noisy(_weaker(epochs, 0.95), rng, 0.05),
    "weaker_tilt_and_noise": lambda e, rng: _noisy(_tilted(_weaker(e, 0.95), 0.2), rng, 0.05),
    "lagged_coupling": _coupled,
}


def var_signals(change: str, sizes: Mapping[str, int], rng: Rng) -> list[Epochs]:
    """One subject's VAR(1) in two conditions. `change` is in `SCENARIOS`, or else in `PLANT`."""
    regions, epochs = sizes["regions"], sizes["epochs"]
    memory = np.diag(rng.uniform(0.6, 0.7) + rng.uniform(-0.03, 0.03, regions))
    links, loadings = coupling_matrix(rng, regions), network_loadings(rng, regions)
    sides: list[Epochs] = []
    for added in ({}, SCENARIOS.get(change, {})):
        state = {name: value + added.get(name, 0) for name, value in _BASELINE.items()}
        transition = state["gain"] * (memory + state["coupling"] * links)
        signal = rng.standard_normal((_SETTLING_SAMPLES + sizes["samples"], epochs, regions))
        signal = signal @ noise_mixing(loadings, state["shared_noise"]).T
        for step in range(1, len(signal)):
            signal[step] += signal[step - 1] @ transition.T
        if state["sensor_noise"]:
            signal += state["sensor_noise"] * rng.standard_normal(signal.shape)
        sides.append(list(signal[_SETTLING_SAMPLES:].transpose(1, 2, 0)))
    return sides if change in SCENARIOS else [sides[0], PLANT[change](sides[1], rng)]


def rhythmic_signals(change: str, sizes: Mapping[str, int], rng: Rng) -> list[Epochs]:
    """No VAR(1): the same with an alpha rhythm, a low-pass, sensor noise and unequal gains."""
    peak, gains = rng.uniform(0.045, 0.055), rng.uniform(0.7, 1.4, (sizes["regions"], 1))

    def shape(f: Array) -> Array:
        return (1 + 2 * np.exp(-((f - peak) ** 2) / (2 * 0.008**2))) / np.hypot(1, (f / 0.2) ** 2)

    first, second = (
        [gains * epoch for epoch in _noisy(with_gain(side, shape), rng, 0.05)]
        for side in var_signals("no_change", sizes, rng)
    )
    return [first, PLANT[change](second, rng)]


def split_signals(change: str, epochs: Epochs, most: int | None, rng: Rng) -> list[Epochs]:
    """Two random halves of a recording, of at `most` so many epochs. None halves each run."""
    if most is None or len(epochs) < 2:
        halves = [
            np.split(e[:, : e.shape[1] // 2 * 2], 2, axis=1) for e in epochs if e.shape[1] >= 16
        ]
        first, second = zip(*(own[:: rng.choice([-1, 1])] for own in halves), strict=True)
    else:
        chosen = rng.permutation(len(epochs))[: 2 * min(most, len(epochs) // 2)]
        first, second = (tuple(epochs[at] for at in own) for own in np.split(chosen, 2))
    if change == "lagged_coupling":  # It costs three samples, and length is a confound too.
        first = tuple(epoch[:, 3:] for epoch in first)
    return [first, PLANT[change]([epoch.astype(float) for epoch in second], rng)]

"""The signals that the calibration plants its changes in."""

from collections.abc import Mapping

import numpy as np

from numit.arrays import Array
from numit.calibration.changes import Epochs, Rng, noisy
from numit.calibration.planted import SCENARIOS
from numit.cohort.simulate import coupling_matrix, network_loadings, noise_mixing
from numit.controls.spectrum import with_gain
from numit.errors import InputError

_BASELINE = {"gain": 1.0, "sensor_noise": 0.0, "coupling": 0.15, "shared_noise": 0.2}
_SETTLING_SAMPLES = 30


def var_signals(change: str, sizes: Mapping[str, int], rng: Rng) -> list[Epochs]:
    """One subject's VAR(1) in two conditions, which differ if `change` is in `SCENARIOS`."""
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
    return sides


def rhythmic_signals(sizes: Mapping[str, int], rng: Rng) -> list[Epochs]:
    """No VAR(1): the same with an alpha rhythm, a low-pass, sensor noise and unequal gains."""
    peak, gains = rng.uniform(0.045, 0.055), rng.uniform(0.7, 1.4, (sizes["regions"], 1))

    def shape(f: Array) -> Array:
        return (1 + 2 * np.exp(-((f - peak) ** 2) / (2 * 0.008**2))) / np.hypot(1, (f / 0.2) ** 2)

    return [
        [gains * epoch for epoch in noisy(with_gain(side, shape), rng, 0.05)]
        for side in var_signals("no_change", sizes, rng)
    ]


def split_signals(epochs: Epochs, most: int | None, rng: Rng) -> list[Epochs]:
    """Two random halves of a recording, of at `most` so many epochs. None halves each run."""
    if most is None or len(epochs) < 2:
        halves = [
            np.split(e[:, : e.shape[1] // 2 * 2], 2, axis=1) for e in epochs if e.shape[1] >= 16
        ]
        if not halves:
            raise InputError("No run has the 16 samples that splitting it in two needs.")
        first, second = zip(*(own[:: rng.choice([-1, 1])] for own in halves), strict=True)
    else:
        chosen = rng.permutation(len(epochs))[: 2 * min(most, len(epochs) // 2)]
        first, second = (tuple(epochs[at] for at in own) for own in np.split(chosen, 2))
    return [first, second]

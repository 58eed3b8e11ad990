"""Simulated resting recordings with planted effects. Nothing here is fitted to the paper.

Each region is a background process that is coupled to other regions, plus a slow drift, an alpha
oscillator and white sensor noise. The first three are driven by noise that is correlated
within networks of regions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.cohort.simulated_groups import CONDITIONS, EFFECTS, SAMPLING_RATE
from numit.files.atomic import PathLike, replacing
from numit.recordings.recording import numbered_channels
from numit.streams import stream

_EPOCH_SAMPLES = 2 * SAMPLING_RATE
_SETTLING_SAMPLES = 300
_NETWORKS = 3


@dataclass(frozen=True)
class Brain:
    """Per-sample dynamics at 600 Hz."""

    background: Array
    drift_pole: float
    alpha_pole: complex
    alpha_strength: Array
    loadings: Array  # (region, network), with rows of length 1
    shared_noise: float


def coupling_matrix(rng: np.random.Generator, regions: int) -> Array:
    """Sparse, directed and signed, with a spectral radius of 1."""
    links = rng.standard_normal((regions, regions)) * (rng.random((regions, regions)) < 0.3)
    np.fill_diagonal(links, 0)
    return links / max(np.abs(np.linalg.eigvals(links)).max(), 1)


def network_loadings(rng: np.random.Generator, regions: int) -> Array:
    """Each region belongs mainly to one network."""
    loadings = np.eye(_NETWORKS)[np.arange(regions) % _NETWORKS] + rng.uniform(0, 0.6, (regions, 1))
    return loadings / np.linalg.norm(loadings, axis=1, keepdims=True)


def noise_mixing(loadings: Array, shared: float) -> Array:
    """A factor of the noise correlation when networks hold this share of the variance."""
    return np.linalg.cholesky(shared * loadings @ loadings.T + (1 - shared) * np.eye(len(loadings)))


def _brain(
    seed: int, group: str, subject: str, condition: str, settings: Mapping[str, Any]
) -> Brain:
    regions = settings["regions"]
    own = stream(seed, "simulated subject", group, subject)
    session = stream(seed, "simulated session", group, subject, condition)
    memory = own.uniform(0.74, 0.80) + own.uniform(-0.03, 0.03, regions)
    memory += session.normal(0, 0.003)
    background = np.diag(memory) + 0.08 * coupling_matrix(own, regions)
    alpha_pole = 0.99 * np.exp(2j * np.pi * own.uniform(9, 11) / SAMPLING_RATE)
    alpha_strength = own.uniform(0.12, 0.20) * np.linspace(0.5, 1.5, regions)
    shared = own.uniform(0.15, 0.25) + session.normal(0, 0.01)

    weaker, restructured = EFFECTS[group] if condition == CONDITIONS[1] else (False, False)
    response = own.uniform(0.6, 1.4)
    gain = 1 - weaker * response * settings["weakening"]
    shared += restructured * response * settings["restructuring"]
    loadings = network_loadings(own, regions)
    return Brain(
        gain * background, gain * 0.98, gain * alpha_pole, alpha_strength, loadings, shared
    )


def simulate(
    seed: int, group: str, subject: str, condition: str, settings: Mapping[str, Any]
) -> Array:
    """Two-second epochs as (epoch, region, sample)."""
    brain = _brain(seed, group, subject, condition, settings)
    rng = stream(seed, "simulated noise", group, subject, condition)
    shape = settings["epochs"], settings["regions"]
    mixing = noise_mixing(brain.loadings, brain.shared_noise).T.astype(np.float32)
    transition = brain.background.T.astype(np.float32)
    strength = brain.alpha_strength.astype(np.float32)
    background, drift = np.zeros((2, *shape), np.float32)
    alpha = np.zeros(shape, np.complex64)
    signal = np.empty((_EPOCH_SAMPLES, *shape), np.float32)
    for step in range(-_SETTLING_SAMPLES, _EPOCH_SAMPLES):
        # Uniform draws cost a third of normal ones, and mixing and filtering make them Gaussian.
        draws = rng.random((3, *shape), np.float32) - np.float32(0.5)
        drive = draws[:2] @ mixing
        background = background @ transition + drive[0]
        drift = np.float32(brain.drift_pole) * drift + np.float32(0.06) * drive[0]
        alpha = np.complex64(brain.alpha_pole) * alpha + drive[1]
        signal[max(step, 0)] = background + drift + strength * alpha.real + draws[2] / 5
    return signal.transpose(1, 2, 0)


def save_dat(path: PathLike, epochs: Array) -> None:
    """Write the layout of the paper's files: `dat`, a cell array of regions-by-samples matrices."""
    from scipy.io import savemat

    cells = np.empty((1, len(epochs)), dtype=object)
    for number, epoch in enumerate(epochs):
        cells[0, number] = epoch
    labels = np.array(numbered_channels(len(epochs[0])), object)
    stated = {"fsample": SAMPLING_RATE, "labels": labels}
    with replacing(path) as partial, partial.open("wb") as file:
        savemat(file, {"dat": cells, "origin": "Simulated by numit."} | stated)


def simulate_files(
    paths: Sequence[PathLike], group: str, subject: str, settings: Mapping[str, Any]
) -> None:
    for condition, path in zip(CONDITIONS, paths, strict=True):
        save_dat(path, simulate(settings["seed"], group, subject, condition, settings))

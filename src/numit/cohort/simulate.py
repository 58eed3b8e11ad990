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
from numit.cohort.simulated_groups import CONDITIONS, EFFECTS, SAMPLING_RATE, TREATED
from numit.files.atomic import PathLike, replace_atomically
from numit.recordings.recording import number_channels
from numit.streams import make_stream

_EPOCH_SAMPLES = 2 * SAMPLING_RATE
_SETTLING_SAMPLES = 300
_NETWORKS = 3
_LINK_PROBABILITY = 0.3
_COUPLING_STRENGTH = 0.08
_ALPHA_RADIUS = 0.99
_ALPHA_HERTZ = (9, 11)
_DRIFT_POLE = 0.98
_DRIFT_STRENGTH = 0.06
_SENSOR_NOISE_DIVISOR = 5
# Ranges of uniform draws. A region's memory is the weight of its own last sample in its background.
_SUBJECT_MEMORY = (0.74, 0.80)
_REGION_MEMORY_OFFSET = (-0.03, 0.03)
_ALPHA_STRENGTH = (0.12, 0.20)
_SHARED_NOISE = (0.15, 0.25)
_RESPONSE = (0.6, 1.4)  # A subject's factor on the planted effect.
_COMMON_LOADING = (0, 0.6)  # What a region loads on all networks alike.
# Standard deviations from one session to the next.
_SESSION_MEMORY_SPREAD = 0.003
_SESSION_SHARED_NOISE_SPREAD = 0.01
# The factor on alpha's strength, from the first region to the last.
_ALPHA_GRADIENT = (0.5, 1.5)


@dataclass(frozen=True)
class Brain:
    """The dynamics of one subject in one condition, from one sample to the next at 600 Hz."""

    background: Array  # (region, region), the transition matrix
    drift_pole: float
    alpha_pole: complex
    alpha_strength: Array
    loadings: Array  # (region, network), with rows of length 1
    shared_noise: float  # The networks' share of the driving noise's variance.


def draw_coupling_matrix(rng: np.random.Generator, regions: int) -> Array:
    """Draw sparse, directed and signed links between regions, of spectral radius at most 1."""
    weights = rng.standard_normal((regions, regions))
    is_linked = rng.random((regions, regions)) < _LINK_PROBABILITY
    links = weights * is_linked
    np.fill_diagonal(links, 0)
    spectral_radius = np.abs(np.linalg.eigvals(links)).max()
    return links / max(spectral_radius, 1)


def draw_network_loadings(rng: np.random.Generator, regions: int) -> Array:
    """Draw (region, network) loadings, by which each region belongs mainly to one network."""
    membership = np.eye(_NETWORKS)[np.arange(regions) % _NETWORKS]
    loadings = membership + rng.uniform(*_COMMON_LOADING, (regions, 1))
    return loadings / np.linalg.norm(loadings, axis=1, keepdims=True)


def factor_noise_correlation(loadings: Array, shared: float) -> Array:
    """Return the Cholesky factor of the correlation between the regions' driving noises.

    `shared` is the share of each region's noise variance that comes from the networks.
    """
    correlation = shared * loadings @ loadings.T + (1 - shared) * np.eye(len(loadings))
    return np.linalg.cholesky(correlation)


def _draw_brain(
    seed: int, group: str, subject: str, condition: str, settings: Mapping[str, Any]
) -> Brain:
    """Draw a subject's dynamics, vary them a little by session, and plant any treatment effect."""
    regions = settings["regions"]
    subject_rng = make_stream(seed, "simulated subject", group, subject)
    session_rng = make_stream(seed, "simulated session", group, subject, condition)
    subject_memory = subject_rng.uniform(*_SUBJECT_MEMORY)
    memory = subject_memory + subject_rng.uniform(*_REGION_MEMORY_OFFSET, regions)
    memory += session_rng.normal(0, _SESSION_MEMORY_SPREAD)
    background = np.diag(memory) + _COUPLING_STRENGTH * draw_coupling_matrix(subject_rng, regions)
    alpha_frequency = subject_rng.uniform(*_ALPHA_HERTZ)
    alpha_pole = _ALPHA_RADIUS * np.exp(2j * np.pi * alpha_frequency / SAMPLING_RATE)
    alpha_strength = subject_rng.uniform(*_ALPHA_STRENGTH) * np.linspace(*_ALPHA_GRADIENT, regions)
    shared_noise = subject_rng.uniform(*_SHARED_NOISE)
    shared_noise += session_rng.normal(0, _SESSION_SHARED_NOISE_SPREAD)
    response = subject_rng.uniform(*_RESPONSE)
    loadings = draw_network_loadings(subject_rng, regions)

    gain = 1.0
    if condition == TREATED:
        effect = EFFECTS[group]
        if effect.weakens_dynamics:
            gain -= response * settings["weakening"]
        if effect.changes_structure:
            shared_noise += response * settings["restructuring"]
    return Brain(
        background=gain * background,
        drift_pole=gain * _DRIFT_POLE,
        alpha_pole=gain * alpha_pole,
        alpha_strength=alpha_strength,
        loadings=loadings,
        shared_noise=shared_noise,
    )


def simulate_epochs(
    seed: int, group: str, subject: str, condition: str, settings: Mapping[str, Any]
) -> Array:
    """Simulate one recording, as two-second epochs of shape (epoch, region, sample)."""
    brain = _draw_brain(seed, group, subject, condition, settings)
    rng = make_stream(seed, "simulated noise", group, subject, condition)
    shape = settings["epochs"], settings["regions"]
    mixing = factor_noise_correlation(brain.loadings, brain.shared_noise).T.astype(np.float32)
    transition = brain.background.T.astype(np.float32)
    alpha_strength = brain.alpha_strength.astype(np.float32)
    alpha_pole = np.complex64(brain.alpha_pole)
    drift_pole = np.float32(brain.drift_pole)
    drift_strength = np.float32(_DRIFT_STRENGTH)

    background, drift = np.zeros((2, *shape), np.float32)
    alpha = np.zeros(shape, np.complex64)
    signal = np.empty((shape[0], _EPOCH_SAMPLES, shape[1]), np.float32)
    for step in range(-_SETTLING_SAMPLES, _EPOCH_SAMPLES):
        # Uniform draws cost a third of normal ones, and mixing and filtering make them Gaussian.
        draws = rng.random((3, *shape), np.float32) - np.float32(0.5)
        background_drive, alpha_drive = draws[:2] @ mixing
        sensor_noise = draws[2] / _SENSOR_NOISE_DIVISOR
        background = background @ transition + background_drive
        drift = drift_pole * drift + drift_strength * background_drive
        alpha = alpha_pole * alpha + alpha_drive
        # The settling samples all go to the first place, which the first real one overwrites.
        signal[:, max(step, 0)] = background + drift + alpha_strength * alpha.real + sensor_noise
    return signal.mT


def save_dat(path: PathLike, epochs: Array) -> None:
    """Write the layout of the paper's files: `dat`, a cell array of regions-by-samples matrices."""
    from scipy.io import savemat

    cells = np.empty((1, len(epochs)), dtype=object)
    for number, epoch in enumerate(epochs):
        cells[0, number] = epoch
    labels = np.array(number_channels(len(epochs[0])), object)
    variables = {
        "dat": cells,
        "origin": "Simulated by numit.",
        "fsample": SAMPLING_RATE,
        "labels": labels,
    }
    with replace_atomically(path) as partial, partial.open("wb") as file:
        savemat(file, variables)


def simulate_files(
    paths: Sequence[PathLike], group: str, subject: str, settings: Mapping[str, Any]
) -> None:
    """Simulate one subject, and write a file for each of the `CONDITIONS`."""
    for condition, path in zip(CONDITIONS, paths, strict=True):
        save_dat(path, simulate_epochs(settings["seed"], group, subject, condition, settings))

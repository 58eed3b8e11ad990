"""Data and plain, slow implementations that the tests compare with."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg, signal

import numit
from numit.files.tsv import parse_table
from numit.stages.epochs_file import Loaded, save_epochs
from numit.stages.fit_subsets import keep_sound_models
from numit.stages.fit_var import _fit_condition
from numit.stages.source import Source

ROOT = Path(__file__).resolve().parents[1]
ATOMS = ("redundancy", "unique_x", "unique_y", "synergy")


def reference(name):
    return json.loads((ROOT / "tests/reference" / f"{name}.json").read_text())


def cases(name):
    return [pytest.param(case, id=case["name"]) for case in reference(name)]


def values(atoms):
    return np.array(list(atoms.parts().values()))


def random_model(seed, channels=4, order=1, radius=0.8):
    rng = np.random.default_rng(seed)
    lags = rng.standard_normal((order, channels, channels))
    mixing = rng.standard_normal((channels, channels + 3))
    scale = radius / np.abs(np.linalg.eigvals(companion(lags))).max()
    return numit.VarModel(lags * scale ** np.arange(1, order + 1)[:, None, None], mixing @ mixing.T)


def companion(lags):
    order, size = lags.shape[:2]
    return np.vstack([np.hstack(lags), np.eye(order * size)[:-size]])


def joint_covariance(model, split):
    """The covariance of (X, Y, T), from SciPy's Lyapunov solver."""
    size, order = model.n_channels, model.order
    noise = np.pad(model.noise_covariance, (0, (order - 1) * size))
    # From ten states up its default method loses digits near instability.
    past = linalg.solve_discrete_lyapunov(companion(model.coefficients), noise, "direct")
    channel = np.tile(np.arange(size), order)
    mixing = np.vstack(
        [np.eye(order * size)[np.argsort(channel >= split)], np.hstack(model.coefficients)]
    )
    covariance = mixing @ past @ mixing.T
    covariance[-size:, -size:] += model.noise_covariance
    return covariance


def signals(seed=0, epochs=6, channels=12, samples=400, memory=0.7):
    """Smooth, correlated (epoch, channel, sample) data that single precision holds exactly."""
    rng = np.random.default_rng(seed)
    data = rng.standard_normal((epochs, channels, samples)) + rng.standard_normal(
        (epochs, 1, samples)
    )
    # Each channel follows itself and the one before it, in a ring. Its modes are Fourier's.
    poles = memory + 0.1 * np.exp(-2j * np.pi * np.fft.rfftfreq(channels))
    modes = np.fft.rfft(data, axis=1)
    for number, pole in enumerate(poles):
        modes[:, number] = signal.lfilter([1], [1, -pole], modes[:, number])
    return np.fft.irfft(modes, channels, axis=1).astype(np.float32).astype(float)


def names(count=12):
    return [f"R{number:02}" for number in range(count)]


def cell_array(matrices):
    cells = np.empty((1, len(matrices)), dtype=object)
    for number, matrix in enumerate(matrices):
        cells[0, number] = matrix
    return cells


def save_npz(path, data, rate=200, channels=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path, data=data, sampling_rate=rate, channels=channels or names(data.shape[1]))
    return path


def quick(recording, **options):
    """The mean raw atoms of a few subsets."""
    options = {"n_subsets": 8, "epochs": 2, "n_samples": 20, "rng": 0} | options
    table = numit.analyse(recording, **options)
    return table.query("normalisation == 'raw'")[list(ATOMS)].to_numpy()


def read_each_subject(study, file):
    """What a `Study` holds in place of this file of each subject, in the subjects' order."""
    contents = [study._tables._stages.provide(subject, file) for subject in study._design.subjects]
    return [parse_table(content) if isinstance(content, str) else content for content in contents]


def fit_models(recordings, subsets, method):
    """Each condition's VAR(1) models, without the time that the table of quality takes."""
    models = {}
    for condition, data in recordings.items():
        packed, reasons = _fit_condition(data, subsets, condition, 1, method)
        _, models[condition] = keep_sound_models(packed, reasons)
    return models


def store_epochs(path, recordings):
    """Save clean recordings as a job does, though they cannot be made again."""
    save_epochs(path, Loaded(recordings, Source([], [], {}, {}, None)))

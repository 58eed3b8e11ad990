"""The megabytes that each kind of job declares: what `make bench` measures, with room to spare."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from numit.cohort.design import Subject
from numit.cohort.discover import source
from numit.files.sources import source_files

Settings = Mapping[str, Any]

# Bytes in memory for each byte of a file, as it is read and cut into epochs. Other formats hold
# 16-bit integers, which MNE turns into doubles.
_EXPANSION = {".mat": 4, ".npy": 5, ".npz": 5, ".fif": 6, ".csv": 20, ".tsv": 20, ".txt": 20}
_OTHER_EXPANSION = 11


def _simulated_megabytes(regions: int, epochs: int) -> float:
    return regions * epochs * 1200 * 4 / 2**20


def _expanded(settings: Settings, path: Path) -> float:
    if source(settings) == "simulation":
        size = _simulated_megabytes(
            settings["simulation"]["regions"], settings["simulation"]["epochs"]
        )
    elif path.exists():
        size = sum(file.stat().st_size for file in source_files(path)) / 2**20
    else:
        size = 1000 if path.suffix == ".mat" else 50  # Still to be downloaded.
    return size * _EXPANSION.get(path.suffix.lower(), _OTHER_EXPANSION)


def _models(settings: Settings, subject: Subject) -> float:
    """One subject's VAR models, and the rows of text that they become."""
    regions, order = settings["subsets"]["regions"], settings["var"]["order"]
    each = 8 * regions**2 * (order + 1) * 5 + 4000
    return len(subject.paths) * settings["subsets"]["count"] * each / 2**20


def _states(settings: Settings) -> int:
    return settings["subsets"]["regions"] * settings["var"]["order"]


def simulating(regions: int, epochs: int) -> int:
    return round(200 + 3 * _simulated_megabytes(regions, epochs))


def loading(settings: Settings, subject: Subject) -> int:
    """Files are read one at a time, and the epochs of each are kept."""
    sizes = [_expanded(settings, path) for path in subject.paths.values()]
    return round(300 + max(sizes) + (sum(sizes) - max(sizes)) / 2)


def fitting(settings: Settings, subject: Subject, epochs: str) -> int:
    """By the size of the subject's `epochs` file, or before that exists, of the recordings."""
    if Path(epochs).exists():
        size = 1.5 * Path(epochs).stat().st_size / 2**20
    else:
        size = sum(_expanded(settings, path) for path in subject.paths.values()) / 4
    return round(450 + size + _models(settings, subject))


def decomposing(settings: Settings, subject: Subject) -> int:
    table = settings["null_model"]["samples"] * 8 * (50 * 8 + 400) / 2**20
    return round(250 + 8 * _states(settings) + table + _models(settings, subject))


def tabulating(settings: Settings) -> int:
    modes = settings["null_model"]["samples"] * 8 * (8 * _states(settings) ** 2 + 300) / 2**20
    return round(400 + 25 * min(_states(settings), 60) + modes)


def summarising(settings: Settings) -> int:
    return round(300 + settings["subsets"]["count"] / 100)

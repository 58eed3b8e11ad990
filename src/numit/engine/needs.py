"""What each kind of job declares: what `make bench` measures, with about ten times its time."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from numit.cohort.discover import source
from numit.cohort.entries import file_name
from numit.cohort.subject import Subject
from numit.files.sources import source_files
from numit.locations import samples_beside

Settings = Mapping[str, Any]

# Bytes in memory for each byte of a file, as it is read and cut into epochs. Other formats hold
# 16-bit integers, which MNE turns into doubles.
_EXPANSION = {".mat": 4, ".npy": 5, ".npz": 5, ".fif": 6, ".csv": 20, ".tsv": 20, ".txt": 20}
_OTHER_EXPANSION = 11
# On a slow shared file system, starting Python can take minutes.
_SPARE_MINUTES = 5


class Needs(NamedTuple):
    megabytes: float
    minutes: float


def _scaled(default_size: float, *factors: float) -> float:
    """The figure for the default study, scaled up for a larger one."""
    return default_size * math.prod(max(factor, 1) for factor in factors)


def _states(settings: Settings) -> int:
    return settings["subsets"]["regions"] * settings["var"]["order"]


def _subset_minutes(default_size: float, settings: Settings) -> float:
    more_subsets = settings["subsets"]["count"] / 1000
    return _scaled(default_size, more_subsets, (_states(settings) / 10) ** 2)


def _simulated_megabytes(settings: Settings) -> float:
    return settings["simulation"]["regions"] * settings["simulation"]["epochs"] * 1200 * 4 / 2**20


def _expanded(settings: Settings, path: Path) -> float:
    if source(settings) == "simulation":
        size = _simulated_megabytes(settings)
    elif path.exists():
        size = sum(file.stat().st_size for file in source_files(path)) / 2**20
    else:
        size = 1000 if path.suffix == ".mat" else 50  # Still to be downloaded.
    return size * _EXPANSION.get(path.suffix.lower(), _OTHER_EXPANSION)


def _models(settings: Settings, subject: Subject) -> float:
    """One subject's VAR models, and the rows of text that they become."""
    regions, order = settings["subsets"]["regions"], settings["var"]["order"]
    each = 8 * regions**2 * (order + 1) * 5 + 4000
    return len(subject.runs) * settings["subsets"]["count"] * each / 2**20


def simulating(settings: Settings) -> Needs:
    size = _simulated_megabytes(settings)
    return Needs(350 + 3 * size, _scaled(0.1, size / 25))


def loading(settings: Settings, subject: Subject) -> Needs:
    """Files are read one at a time, and the epochs of each are kept."""
    sizes = [_expanded(settings, path) for path in subject.paths]
    return Needs(300 + max(sizes) + (sum(sizes) - max(sizes)) / 2, 0.2 + sum(sizes) / 1500)


def beamforming(settings: Settings, subject: Subject) -> Needs:
    megabytes, minutes = loading(settings, subject)
    return Needs(megabytes + 300, minutes + 2)


def _epochs_file(settings: Settings, subject: Subject) -> Path:
    return Path("results", file_name(settings["study"]), "subjects", subject.key, "epochs.npz")


def _samples(settings: Settings, subject: Subject) -> float:
    """By the size of their file, or where that is not there, of the recordings."""
    if (samples := samples_beside(_epochs_file(settings, subject))).exists():
        return 1.5 * samples.stat().st_size / 2**20
    return sum(_expanded(settings, path) for path in subject.paths) / 4


def fitting(settings: Settings, subject: Subject) -> Needs:
    size, epochs, again = _samples(settings, subject), _epochs_file(settings, subject), Needs(0, 0)
    if epochs.exists() and not samples_beside(epochs).exists():  # The job reads the recordings.
        again = (beamforming if settings["sources"]["atlas"] else loading)(settings, subject)
    minutes = _subset_minutes(0.2, settings) * max(size / 50, 1) + again.minutes
    return Needs(max(450 + size + _models(settings, subject), again.megabytes), minutes)


def decomposing(settings: Settings, subject: Subject) -> Needs:
    nulls = settings["null_model"]["samples"]
    table = nulls * 8 * (50 * 8 + 400) / 2**20
    return Needs(
        350 + 8 * _states(settings) + table + _models(settings, subject),
        _scaled(_subset_minutes(0.2, settings), nulls / 10_000),
    )


def ranking(settings: Settings, subject: Subject) -> Needs:
    """Beyond the usual TMIs, such a job evaluates the null itself."""
    own = decomposing(settings, subject)
    null = tabulating(settings["subsets"] | settings["var"] | settings["null_model"])
    return Needs(own.megabytes + null.megabytes - 400, own.minutes + null.minutes)


def tabulating(null: Settings) -> Needs:
    states = null["regions"] * null["order"]
    modes = null["samples"] * 8 * (8 * states**2 + 300) / 2**20
    minutes = _scaled(0.8, null["samples"] / 10_000, (states / 10) ** 2)
    return Needs(400 + 25 * min(states, 60) + modes, minutes)


def sweeping(theory: Settings) -> Needs:
    return Needs(500 + theory["samples"] / 200, _scaled(1, theory["samples"] / 10_000))


def calibrating() -> Needs:
    return Needs(500, 20)


def splitting(settings: Settings, subjects: Sequence[Subject]) -> Needs:
    """One subject is held at a time, in several copies."""
    size = max(fitting(settings, subject).megabytes for subject in subjects)
    return Needs(300 + 2 * size, _scaled(10, len(subjects) / 10, (size - 450) / 20))


def controlling(settings: Settings, subject: Subject) -> Needs:
    """The spectra are equalised in double precision, in a few copies of the epochs."""
    megabytes, minutes = fitting(settings, subject)
    return Needs(
        max(megabytes, 450 + 6 * (_samples(settings, subject) + _models(settings, subject))),
        minutes,
    )


def levelling(settings: Settings, subject: Subject) -> Needs:
    first, second = controlling(settings, subject), ranking(settings, subject)
    return Needs(first.megabytes + second.megabytes - 350, max(first.minutes, second.minutes))


def pairing(settings: Settings, subject: Subject) -> Needs:
    """With room for the matrices of 400 regions."""
    minutes = 15 * len(subject.runs) if settings["pairs"]["measure"] == "ccs" else 2
    return Needs(controlling(settings, subject).megabytes + 400, minutes)


def testing_pairs(subjects: Sequence[Subject]) -> Needs:
    return Needs(1000 + 20 * len(subjects), 10)


def summarising(settings: Settings) -> Needs:
    """For a job that reads the tables of the subsets."""
    return Needs(500 + settings["subsets"]["count"] / 100, 5)


def submission_minutes(levels: Sequence[Sequence[int]], cores: int, attempt: int) -> int:
    """For jobs that declare these minutes, each level after the last. One minute means seconds."""
    factor, minutes = 2 ** (attempt - 1), float(_SPARE_MINUTES)
    for level in levels:
        each = [declared / factor if declared > factor else 0.25 for declared in level]
        minutes += max(sum(each) / cores, *each)
    return factor * math.ceil(minutes)

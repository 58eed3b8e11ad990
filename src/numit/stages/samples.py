"""The clean samples behind an epochs file. They are most of a study's disk, so they may be freed.

No rule names their file. A job that finds it gone makes the same samples again from the recordings.
"""

import hashlib
import uuid
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pkgutil import resolve_name
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.files import archive
from numit.files.atomic import PathLike
from numit.locations import samples_beside
from numit.recordings.cleaning.preprocess import Prepared

_PROBED = 256
# Labs pass results around, so a file may name only one of these as the maker of its samples.
_KNOWN_LOADERS = ("numit.stages.load_epochs:from_files", "numit.stages.to_regions:from_sensors")


def end_to_end(recordings: Mapping[str, Prepared]) -> list[Array]:
    return [
        np.concatenate(d.recording.epochs, axis=1, dtype=np.float32) for d in recordings.values()
    ]


def round_samples(recordings: Mapping[str, Prepared]) -> dict[str, Prepared]:
    """Return the recordings in single precision, as a job reads them from their file."""
    rounded = {}
    for (condition, data), samples in zip(recordings.items(), end_to_end(recordings), strict=True):
        ends = np.cumsum([epoch.shape[1] for epoch in data.recording.epochs])
        epochs = np.split(samples, ends[:-1], axis=1)
        rounded[condition] = replace(data, recording=replace(data.recording, epochs=epochs))
    return rounded


def _probe(samples: Array) -> list[float]:
    """A few of them, to know them by where another machine rounds otherwise."""
    return [
        *samples.shape,
        *samples.flat[np.linspace(0, samples.size - 1, _PROBED, dtype=int)].tolist(),
    ]


def _write(path: PathLike, digest: str, samples: Sequence[Array]) -> None:
    archive.save(
        path, "samples", {"digest": digest}, {str(n): own for n, own in enumerate(samples)}
    )


def save_samples(
    epochs: PathLike, samples: Sequence[Array], source: Mapping[str, Any]
) -> dict[str, Any]:
    """What the epochs file holds in their place. `source` is a `function` with `arguments`."""
    digest = hashlib.sha256()
    for own in samples:
        digest.update(np.ascontiguousarray(own).data)
    _write(samples_beside(epochs), digest.hexdigest(), samples)
    return {"digest": digest.hexdigest(), "probes": list(map(_probe, samples)), **source}


def _made_again(epochs: PathLike, known: Mapping[str, Any]) -> list[Array]:
    if known["function"] not in _KNOWN_LOADERS:
        raise InputError(
            f"{epochs} names {known['function']!r} as the maker of its samples, which is none of "
            "numit's loaders, so it is not run. Delete that file and run again."
        )
    with warnings.catch_warnings(action="ignore"):  # They were given the first time.
        samples = end_to_end(resolve_name(known["function"])(**known["arguments"]))
    for own, probe in zip(samples, known["probes"], strict=True):
        now, margin = _probe(own), 1e-5 * np.median(np.abs(probe[2:]))
        if now[:2] != probe[:2] or not np.allclose(now, probe, 1e-5, margin):
            raise InputError(
                f"The samples of {epochs} were freed, and the recordings now give others, as they "
                "may after --touch. Delete that file and run again."
            )
    return samples


def load_samples(epochs: PathLike, known: Mapping[str, Any]) -> list[Array]:
    path = samples_beside(epochs)
    with suppress(OSError, InputError):
        facts, arrays = archive.load(path, "samples")
        if facts["digest"] == known["digest"]:
            return list(arrays.values())
    samples, own = _made_again(epochs, known), path.with_name(f".{uuid.uuid4().hex}")
    with suppress(OSError):  # Other jobs may be doing the same, and a full disk only costs time.
        _write(own, known["digest"], samples)
        own.replace(path)
    return samples

"""Runs that hold the same samples as another, whatever their gains and offsets."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from numit.arrays import Array
from numit.errors import InputError

_PROBE = 24  # steps, of which each gives a bit for each channel


def _steps(epochs: Sequence[Array]) -> Array:
    """Whether each of the first channels rises, as (step, byte)."""
    return np.vstack([np.packbits(np.diff(e[:32]) > 0, axis=0).T for e in epochs])


def _probes(steps: Array) -> list[bytes]:
    """A few short stretches, of those that are too varied to recur by chance."""
    starts = np.linspace(0, max(len(steps) - _PROBE, 0), 7).astype(int)[1:-1]
    chosen = (steps[start : start + _PROBE] for start in set(starts))
    return [own.tobytes() for own in chosen if len(np.unique(own, axis=0)) > _PROBE // 2]


def refuse_repeated_runs(runs: Sequence[Sequence[Array]], sources: Sequence[str]) -> None:
    """Each run is its epochs, with the same channels."""
    steps = list(map(_steps, runs))
    probes, whole = list(map(_probes, steps)), [own.tobytes() for own in steps]
    for part, other in permutations(range(len(runs)), 2):
        if sum(probe in whole[other] for probe in probes[part]) >= 2:
            raise InputError(
                f"{sources[other]} repeats the samples of {sources[part]}, as a copy does, or a "
                "file of all runs joined. They would count twice, so list only one of the two."
            )

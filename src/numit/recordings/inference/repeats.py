"""Samples that stand twice, in one run or in two, whatever their gains and offsets."""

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
    # Even places could all fall on the joins of epochs.
    starts = (np.arange(1, 12) * 0.618 % 1 * max(len(steps) - _PROBE, 0)).astype(int)
    chosen = (steps[start : start + _PROBE] for start in set(starts))
    return [own.tobytes() for own in chosen if len(np.unique(own, axis=0)) > _PROBE // 2]


def on_repeats_within(epochs: Sequence[Array]) -> list[str]:
    held = np.hstack([(np.diff(epoch) == 0).all(axis=0) for epoch in epochs])
    if len(epochs[0]) < 4 or len(held) < 2 * _PROBE:
        return []
    if held.mean() > 0.4:
        return [
            f"{held.mean():.0%} of its samples repeat the one before in every channel, which adds "
            "to the TMI. Give it at the rate at which it was recorded"
        ]
    whole = (steps := _steps(epochs)).tobytes()
    if sum(whole.count(probe) > 1 for probe in _probes(steps)) < 2:
        return []
    return [
        "holds some of its samples more than once, as overlapping epochs do, or a run that was "
        "joined twice. They count as new data, so give each once"
    ]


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

"""Samples that stand twice, in one run or in two, whatever their gains and offsets."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from numit.arrays import Array
from numit.errors import InputError

COMPARED_CHANNELS = 32
_PROBE_STEPS = 24  # Each gives a bit for each channel.
_PROBE_COUNT = 11
_FEWEST_MATCHES = 2
_GOLDEN_SECTION = 0.618
# The share of the samples that may repeat the one before in every channel.
_MOST_HELD = 0.4


def _encode_rises(epochs: Sequence[Array]) -> Array:
    """Encode whether each of the first channels rises, as (step, byte)."""
    rises = (np.diff(epoch[:COMPARED_CHANNELS]) > 0 for epoch in epochs)
    return np.vstack([np.packbits(bits, axis=0).T for bits in rises])


def _pick_probes(rises: Array) -> list[bytes]:
    """Pick a few short stretches that are too varied to recur by chance."""
    # Even places could all fall on the joins of epochs.
    places = np.arange(1, _PROBE_COUNT + 1) * _GOLDEN_SECTION % 1
    starts = (places * max(len(rises) - _PROBE_STEPS, 0)).astype(int)
    probes = (rises[start : start + _PROBE_STEPS] for start in set(starts))
    return [
        probe.tobytes() for probe in probes if len(np.unique(probe, axis=0)) > _PROBE_STEPS // 2
    ]


def describe_repeated_samples(epochs: Sequence[Array]) -> list[str]:
    """Return a caution if one run holds its samples for several steps, or has stretches twice."""
    held = np.hstack([(np.diff(epoch) == 0).all(axis=0) for epoch in epochs])
    if len(epochs[0]) < 4 or len(held) < 2 * _PROBE_STEPS:
        return []
    if held.mean() > _MOST_HELD:
        return [
            f"{held.mean():.0%} of its samples repeat the one before in every channel, which adds "
            "to the TMI. Give the recording at its original sampling rate"
        ]
    rises = _encode_rises(epochs)
    run_bytes = rises.tobytes()
    if sum(run_bytes.count(probe) > 1 for probe in _pick_probes(rises)) < _FEWEST_MATCHES:
        return []
    return [
        "holds some of its samples more than once, as overlapping epochs do, or a run that was "
        "joined twice. They count as new data, so give each once"
    ]


def refuse_repeated_runs(runs: Sequence[Sequence[Array]], sources: Sequence[str]) -> None:
    """Refuse a run that repeats another's samples. Each is its epochs, with the same channels."""
    rises_by_run = [_encode_rises(epochs) for epochs in runs]
    probes_by_run = [_pick_probes(rises) for rises in rises_by_run]
    bytes_by_run = [rises.tobytes() for rises in rises_by_run]
    for original, copy in permutations(range(len(runs)), 2):
        if sum(probe in bytes_by_run[copy] for probe in probes_by_run[original]) >= _FEWEST_MATCHES:
            raise InputError(
                f"{sources[copy]} repeats the samples of {sources[original]}, as a copy does, or "
                "a file of all runs joined. They would count twice, so list only one of the two."
            )

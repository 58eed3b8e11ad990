"""Recordings that are analysed together: the channels they share, and runs pooled into one."""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np

from numit.errors import InputError, InputWarning
from numit.recordings.cleaning.preprocess import Prepared, covariance_of
from numit.recordings.cleaning.rank import rank
from numit.recordings.inference.repeats import refuse_repeated_runs
from numit.recordings.passband import find_cutoffs
from numit.recordings.recording import (
    Recording,
    folded,
    gathered,
    is_among,
    numbered_channels,
    rows_among,
)


def require_one_rate(rates: Iterable[tuple[str, float]]) -> None:
    """`rates` are the sources of the recordings to compare, each with its rate."""
    own = list(rates)
    ends = min(own, key=itemgetter(1)), max(own, key=itemgetter(1))
    (first, one), (second, other) = sorted(ends, key=own.index)
    if max(one, other) > 1.005 * min(one, other):
        raise InputError(
            f"{first} and {second} have conflicting sampling rates, {one:g} and {other:g} Hz, and "
            "TMI depends on the rate. Set `target_rate` to the lower one."
        )


def shared_channels(recordings: Iterable[Recording]) -> list[str]:
    """The channels that all of them have, in the order of the first."""
    first, *others = recordings
    for other in others:
        pair = f"{first.source} and {other.source}"
        require_one_rate((r.source, r.sampling_rate) for r in (first, other))
        counts = [len(r.channels) + len(r.dropped_channels) for r in (first, other)]
        unnamed = [set(r.channels) <= set(numbered_channels(max(counts))) for r in (first, other)]
        if any(unnamed) and (counts[0] != counts[1] or not all(unnamed)):
            raise InputError(
                f"{pair} have {counts[0]} and {counts[1]} channels, and no names to match them "
                "by. Save both with channel names."
            )
        if not any(is_among(name, other.channels) for name in first.channels):
            raise InputError(f"{pair} share no channel's name. Give their channels the same names.")
    return [name for name in first.channels if all(is_among(name, r.channels) for r in others)]


def rows_of(recording: Recording, channels: Sequence[str]) -> list[int]:
    return rows_among(recording.channels, channels)


def pooled(runs: Sequence[Prepared]) -> Prepared:
    """The epochs of all runs, each run z-scored, so that its scale and offset do not matter."""
    if len(runs) == 1:
        return runs[0]
    recordings = [run.recording for run in runs]
    channels, source = shared_channels(recordings), " + ".join(r.source for r in recordings)
    if len(channels) < 2:
        raise InputError(f"{source}: these runs share no channels. Check the channels' names.")
    alike = [
        [e[rows] for e in r.epochs] for r in recordings for rows in [rows_of(r, channels[:32])]
    ]
    refuse_repeated_runs(alike, [r.source for r in recordings])
    epochs, noise = [], []
    dropped_channels: dict[str, str] = {}
    dropped_epochs: Counter[str] = Counter()
    for run, recording in zip(runs, recordings, strict=True):
        rows = rows_of(recording, channels)
        samples = np.concatenate([epoch[rows] for epoch in recording.epochs], axis=1)
        mean, spread = samples.mean(axis=1, keepdims=True), samples.std(axis=1, keepdims=True)
        epochs += [(epoch[rows] - mean) / spread for epoch in recording.epochs]
        noise.append(run.rounding_noise[rows] / spread[:, 0])
        unshared = np.delete(recording.channels, rows).tolist()
        dropped_channels = dict.fromkeys(unshared, "not in every run") | dropped_channels
        dropped_channels |= recording.dropped_channels
        dropped_epochs.update(recording.dropped_epochs)
    notes = [f"pooled from {len(runs)} runs", *(note for r in recordings for note in r.notes)]
    if len({find_cutoffs(r.passband, r.sampling_rate) for r in recordings}) > 1:
        message = (
            f"{source}: these runs state different filters, or only some state one. A filter "
            "changes the TMI. Set `highpass` and `lowpass`."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    recording = Recording(
        gathered(epochs),
        recordings[0].sampling_rate,
        channels,
        source,
        dropped_channels,
        dict(dropped_epochs),
        list(dict.fromkeys(notes)),
        all(r.whole for r in recordings),
        recordings[0].passband,
        censored=float(np.mean([r.censored for r in recordings])),
        coordinates=recordings[0].coordinates,
        scalp=recordings[0].scalp,
    )
    coarsest = np.max(noise, axis=0)
    filters = " + ".join(dict.fromkeys(run.filter for run in runs))
    full_rank = int(rank(covariance_of(epochs), coarsest))
    rate, facts = runs[0].original_rate, runs[0].facts
    return Prepared(recording, coarsest, full_rank, rate, filters, facts, len(runs))


def on_unshared_channels(subjects: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """`subjects` are each one's group and channels. Most of a group stands for it."""
    sizes = Counter(group for group, _ in subjects)
    counts = Counter((group, folded(name)) for group, own in subjects for name in set(own))
    usual = [
        {n for (g, n), count in counts.items() if g == own and 2 * count > sizes[g]}
        for own in sizes
    ]
    shared, every = set.intersection(*usual), set.union(*usual)
    text = (
        f"The groups share only {len(shared)} of their {len(every)} usual channels, and other "
        "channels have other atoms. No control rules that out: list any shared ones in `channels`, "
        "or choose other `groups`."
    )
    return [text] * (len(shared) < 0.9 * len(every))

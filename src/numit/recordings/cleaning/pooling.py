"""Recordings that are analysed together: the channels they share, and runs pooled into one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, warn_user
from numit.recordings.cleaning.preprocess import Prepared, compute_covariance
from numit.recordings.cleaning.rank import count_rank
from numit.recordings.inference.repeats import COMPARED_CHANNELS, refuse_repeated_runs
from numit.recordings.passband import find_cutoffs
from numit.recordings.recording import (
    Recording,
    count_file_channels,
    find_rows,
    fold_channel_name,
    gather_epochs,
    is_among,
    number_channels,
)

_LARGEST_RATE_RATIO = 1.005
_LEAST_SHARED = 0.9  # Of the groups' usual channels.


def require_one_rate(rates: Iterable[tuple[str, float]]) -> None:
    """Refuse recordings whose sampling rates differ. `rates` are each one's source and rate."""
    rates = list(rates)
    slowest = min(rates, key=itemgetter(1))
    fastest = max(rates, key=itemgetter(1))
    (first, first_rate), (second, second_rate) = sorted([slowest, fastest], key=rates.index)
    if max(first_rate, second_rate) > _LARGEST_RATE_RATIO * min(first_rate, second_rate):
        raise InputError(
            f"{first} and {second} have conflicting sampling rates, {first_rate:g} and "
            f"{second_rate:g} Hz, and TMI depends on the rate. Set `target_rate` to the lower one."
        )


def _require_comparable(first: Recording, second: Recording) -> None:
    """Refuse two recordings that differ in rate, or whose channels cannot be matched."""
    pair = (first, second)
    sources = f"{first.source} and {second.source}"
    require_one_rate((recording.source, recording.sampling_rate) for recording in pair)
    counts = [count_file_channels(recording) for recording in pair]
    numbered = set(number_channels(max(counts)))
    is_unnamed = [set(recording.channels) <= numbered for recording in pair]
    if any(is_unnamed) and (counts[0] != counts[1] or not all(is_unnamed)):
        raise InputError(
            f"{sources} have {counts[0]} and {counts[1]} channels, and no names to match them "
            "by. Save both with channel names."
        )
    if not any(is_among(name, second.channels) for name in first.channels):
        raise InputError(f"{sources} share no channel's name. Give their channels the same names.")


def find_shared_channels(recordings: Iterable[Recording]) -> list[str]:
    """Return the channels that all recordings have, in the order of the first."""
    first, *others = recordings
    for other in others:
        _require_comparable(first, other)
    return [
        name for name in first.channels if all(is_among(name, other.channels) for other in others)
    ]


def find_channel_rows(recording: Recording, channels: Sequence[str]) -> list[int]:
    """Find the row of each of these channels in the recording's epochs."""
    return find_rows(recording.channels, channels)


def _take_channels(recording: Recording, channels: Sequence[str]) -> list[Array]:
    rows = find_channel_rows(recording, channels)
    return [epoch[rows] for epoch in recording.epochs]


def _z_score_run(run: Prepared, channels: Sequence[str]) -> tuple[list[Array], Array]:
    """Return a run's z-scored epochs in these channels, and its rounding noise on that scale."""
    epochs = _take_channels(run.recording, channels)
    samples = np.concatenate(epochs, axis=1)
    mean = samples.mean(axis=1, keepdims=True)
    spread = samples.std(axis=1, keepdims=True)
    noise = run.rounding_noise[find_channel_rows(run.recording, channels)] / spread[:, 0]
    return [(epoch - mean) / spread for epoch in epochs], noise


def _merge_recordings(
    recordings: Sequence[Recording], epochs: Sequence[Array], channels: list[str], source: str
) -> Recording:
    """Make one recording of the pooled epochs, with the notes and losses of all its runs."""
    dropped_channels: dict[str, str] = {}
    dropped_epochs: Counter[str] = Counter()
    notes = [f"pooled from {len(recordings)} runs"]
    for recording in recordings:
        unshared = np.delete(recording.channels, find_channel_rows(recording, channels)).tolist()
        dropped_channels = dict.fromkeys(unshared, "not in every run") | dropped_channels
        dropped_channels |= recording.dropped_channels
        dropped_epochs.update(recording.dropped_epochs)
        notes += recording.notes
    first = recordings[0]
    return Recording(
        epochs=gather_epochs(epochs),
        sampling_rate=first.sampling_rate,
        channels=channels,
        source=source,
        dropped_channels=dropped_channels,
        dropped_epochs=dict(dropped_epochs),
        notes=list(dict.fromkeys(notes)),
        whole=all(recording.whole for recording in recordings),
        passband=first.passband,
        censored=float(np.mean([recording.censored for recording in recordings])),
        coordinates=first.coordinates,
        scalp=first.scalp,
    )


def pool_runs(runs: Sequence[Prepared]) -> Prepared:
    """Pool the epochs of all runs. Each run is z-scored, so its scale and offset do not matter."""
    if len(runs) == 1:
        return runs[0]
    recordings = [run.recording for run in runs]
    sources = [recording.source for recording in recordings]
    source = " + ".join(sources)
    channels = find_shared_channels(recordings)
    if len(channels) < 2:
        raise InputError(f"{source}: these runs share no channels. Check the channels' names.")
    excerpts = [_take_channels(recording, channels[:COMPARED_CHANNELS]) for recording in recordings]
    refuse_repeated_runs(excerpts, sources)

    epochs = []
    noises = []
    for run in runs:
        run_epochs, noise = _z_score_run(run, channels)
        epochs += run_epochs
        noises.append(noise)
    cutoffs = {
        find_cutoffs(recording.passband, recording.sampling_rate) for recording in recordings
    }
    if len(cutoffs) > 1:
        message = (
            f"{source}: these runs state different filters, or only some state one. A filter "
            "changes the TMI. Set `highpass` and `lowpass`."
        )
        warn_user(message)
    coarsest_noise = np.max(noises, axis=0)
    return Prepared(
        recording=_merge_recordings(recordings, epochs, channels, source),
        rounding_noise=coarsest_noise,
        rank=int(count_rank(compute_covariance(epochs), coarsest_noise)),
        original_rate=runs[0].original_rate,
        filter=" + ".join(dict.fromkeys(run.filter for run in runs)),
        facts=runs[0].facts,
        runs=len(runs),
    )


def _find_usual_channels(channels_by_subject: Sequence[Sequence[str]]) -> set[str]:
    """Find the folded names of the channels that most of these subjects have."""
    counts = Counter(
        fold_channel_name(name) for channels in channels_by_subject for name in set(channels)
    )
    return {name for name, count in counts.items() if 2 * count > len(channels_by_subject)}


def describe_unshared_channels(subjects: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Return a warning if the groups differ in the channels that most of their subjects have.

    `subjects` are each one's group and channels.
    """
    by_group: dict[str, list[Sequence[str]]] = {}
    for group, channels in subjects:
        by_group.setdefault(group, []).append(channels)
    usual = [_find_usual_channels(members) for members in by_group.values()]
    n_shared = len(set.intersection(*usual))
    n_usual = len(set.union(*usual))
    if n_shared >= _LEAST_SHARED * n_usual:
        return []
    return [
        f"The groups share only {n_shared} of their {n_usual} usual channels. Different channels "
        "give different atoms, which can look like a difference between the groups, and no "
        "control rules that out. List any shared channels in `channels`, or choose other `groups`."
    ]

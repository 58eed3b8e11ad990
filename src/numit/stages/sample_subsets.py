"""Drawing random subsets of regions and epochs, and keeping them on disk."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array, chunks, whole_number
from numit.errors import InputError, about
from numit.files import archive
from numit.files.atomic import PathLike
from numit.recordings.preprocess import Prepared
from numit.recordings.recording import numbered_channels
from numit.streams import stream

Recordings = Mapping[str, Prepared]


@dataclass(frozen=True)
class Subsets:
    """The same regions for every condition, as rows of `channels`, and each one's own epochs."""

    channels: list[str]
    regions: Array
    epochs: dict[str, Array]
    notes: dict[str, list[str]]


def _shared_channels(recordings: Recordings) -> list[str]:
    """The channels that every condition has, in the baseline's order."""
    first, *others = (data.recording for data in recordings.values())
    for other in others:
        pair = f"{first.source} and {other.source}"
        if abs(other.sampling_rate / first.sampling_rate - 1) > 0.005:
            raise InputError(
                f"{pair} have conflicting sampling rates, {first.sampling_rate:g} and "
                f"{other.sampling_rate:g} Hz, and TMI depends on the rate. Set `target_rate` to "
                "the lower one."
            )
        counts = [len(r.channels) + len(r.dropped_channels) for r in (first, other)]
        unnamed = [set(r.channels) <= set(numbered_channels(max(counts))) for r in (first, other)]
        if any(unnamed) and (counts[0] != counts[1] or not all(unnamed)):
            raise InputError(
                f"{pair} have {counts[0]} and {counts[1]} channels, and no names to match them "
                "by. Save both with channel names."
            )
    return [name for name in first.channels if all(name in other.channels for other in others)]


def draw_subsets(
    recordings: Recordings, seed: int, group: str, subject: str, sizes: Mapping[str, int]
) -> Subsets:
    """`sizes` has the keys count, regions and epochs."""
    channels, count = _shared_channels(recordings), sizes["count"]
    with about(" and ".join(data.recording.source for data in recordings.values())):
        rng = stream(seed, "regions", group, subject)
        regions = draw_regions(rng, count, sizes["regions"], len(channels))
    epochs, notes = {}, {}
    for condition, data in recordings.items():
        available = len(data.recording.epochs)
        rng = stream(seed, "epochs", group, subject, condition)
        epochs[condition] = draw_epochs(rng, count, sizes["epochs"], available)
        notes[condition] = shortfall(sizes["epochs"], available)
    return Subsets(channels, regions, epochs, notes)


def save_subsets(path: PathLike, subsets: Subsets) -> None:
    epochs = {f"epochs{number}": chosen for number, chosen in enumerate(subsets.epochs.values())}
    facts = {"channels": subsets.channels, "notes": subsets.notes}
    archive.save(path, "subsets", facts, {"regions": subsets.regions, **epochs})


def load_subsets(path: PathLike) -> Subsets:
    facts, arrays = archive.load(path, "subsets")
    epochs = {name: arrays[f"epochs{number}"] for number, name in enumerate(facts["notes"])}
    return Subsets(facts["channels"], arrays["regions"], epochs, facts["notes"])


def _draw(rng: np.random.Generator, count: int, size: int, available: int) -> Array:
    """`count` draws without replacement. A larger count keeps the earlier draws."""
    return np.vstack(
        [
            rng.random((chunk.stop - chunk.start, available)).argsort(axis=1)[:, :size].copy()
            for chunk in chunks(count, available)
        ]
    )


def draw_regions(rng: np.random.Generator, count: int, regions: int, available: int) -> Array:
    """Channel numbers as (subset, region). They are in random order, so any split is random."""
    whole_number("count", count)
    if whole_number("regions", regions, 2) > available:
        raise InputError(
            f"Each subset needs {regions} regions, but there are only {available} usable "
            "channels. Lower `regions`, or exclude fewer channels."
        )
    return _draw(rng, count, regions, available)


def draw_epochs(rng: np.random.Generator, count: int, epochs: int, available: int) -> Array:
    """Epoch numbers as (subset, epoch): all of them, where there are fewer than asked for."""
    return np.sort(_draw(rng, count, whole_number("epochs", epochs), available), axis=1)


def shortfall(asked: int, available: int) -> list[str]:
    if available >= asked:
        return []
    return [f"has {available} of the {asked} epochs asked for, so each subset uses them all"]

"""Drawing random subsets of regions and epochs, and keeping them on disk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from numit.arrays import Array, chunks, whole_number
from numit.errors import InputError, about
from numit.files import archive
from numit.files.atomic import PathLike
from numit.notes import kinds_by_text, restored
from numit.recordings.cleaning.pooling import shared_channels
from numit.recordings.cleaning.preprocess import Prepared
from numit.recordings.recording import Recording
from numit.stages.count_samples import Use, equal_uses
from numit.stages.pieces import Outline, Outlined, standardised
from numit.streams import stream

Recordings = Mapping[str, Prepared]


@dataclass(frozen=True)
class Subsets:
    """The same regions for every condition, as rows of `channels`, and each one's own epochs.

    `lengths` are the samples in use of each epoch. Format version 1 has none, and used them all.
    A condition that was cut into like pieces has their `places`, and then their `lengths`.
    """

    channels: list[str]
    regions: Array
    epochs: dict[str, Array]
    notes: dict[str, list[str]]
    lengths: dict[str, Any]
    places: dict[str, Any]

    def in_use(self, condition: str, recording: Recording) -> list[Array]:
        return in_use(recording.epochs, self.lengths[condition], self.places[condition])


def draw_subsets(
    recordings: Mapping[str, Prepared | Outlined],
    seed: int,
    group: str,
    subject: str,
    sizes: Mapping[str, int],
    order: int = 1,
    elsewhere: Sequence[Outline] = (),
) -> Subsets:
    """`sizes` is the section `subsets` of the settings.

    `elsewhere` are other subjects' recordings that these are compared with.
    """
    channels, count = (
        shared_channels(data.recording for data in recordings.values()),
        sizes["count"],
    )
    with about(" and ".join(data.recording.source for data in recordings.values())):
        rng = stream(seed, "regions", group, subject)
        regions = draw_regions(rng, count, sizes["regions"], len(channels))
    outlines = [
        d.outline if isinstance(d, Outlined) else Outline.of(d) for d in recordings.values()
    ]
    uses = dict(zip(recordings, equal_uses(outlines, elsewhere, sizes, order), strict=True))
    epochs = {
        name: draw_epochs(stream(seed, "epochs", group, subject, name), count, use)
        for name, use in uses.items()
    }
    notes = {name: use.notes for name, use in uses.items()}
    lengths = {name: use.lengths for name, use in uses.items()}
    return Subsets(
        channels, regions, epochs, notes, lengths, {k: u.places for k, u in uses.items()}
    )


def save_subsets(path: PathLike, subsets: Subsets) -> None:
    arrays = {"regions": archive.narrowed(subsets.regions)}
    for number, name in enumerate(subsets.epochs):
        arrays |= {
            f"epochs{number}": archive.narrowed(subsets.epochs[name]),
            f"lengths{number}": subsets.lengths[name],
        }
        if subsets.places[name] is not None:
            arrays[f"places{number}"] = subsets.places[name]
    kinds = kinds_by_text(note for notes in subsets.notes.values() for note in notes)
    facts = {"channels": subsets.channels, "notes": subsets.notes, "kinds": kinds}
    archive.save(path, "subsets", facts, arrays)


def load_subsets(path: PathLike) -> Subsets:
    facts, arrays = archive.load(path, "subsets")
    numbered = list(enumerate(facts["notes"]))
    epochs = {name: arrays[f"epochs{number}"].astype(int) for number, name in numbered}
    lengths = {name: arrays.get(f"lengths{number}") for number, name in numbered}
    notes = {
        name: [restored(text, facts.get("kinds")) for text in texts]
        for name, texts in facts["notes"].items()
    }
    places = {name: arrays.get(f"places{number}") for number, name in numbered}
    return Subsets(facts["channels"], arrays["regions"].astype(int), epochs, notes, lengths, places)


def load_regions_drawn(path: PathLike) -> tuple[list[str], Array]:
    """Only the `channels` and the `regions`."""
    facts, arrays = archive.load(path, "subsets", "regions")
    return facts["channels"], arrays["regions"]


def in_use(epochs: Sequence[Array], lengths: Array | None, places: Array | None) -> list[Array]:
    """The samples that subsets draw on. Their epoch numbers count among these."""
    if lengths is None:
        return list(epochs)
    if places is None:
        return [e[:, :length] for e, length in zip(epochs, lengths, strict=True) if length]
    spans = zip(*places.T, lengths, strict=True)
    return standardised([epochs[at][:, start : start + length] for at, start, length in spans])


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
            "channels. Lower `regions` (in a config, `subsets.regions`), or exclude fewer."
        )
    return _draw(rng, count, regions, available)


def draw_epochs(rng: np.random.Generator, count: int, use: Use) -> Array:
    """Epoch numbers as (subset, epoch)."""
    return np.sort(_draw(rng, count, use.epochs, int((use.lengths > 0).sum())), axis=1)

"""Random subsets of regions and epochs."""

import numpy as np

from numit.arrays import Array, chunks, whole_number
from numit.errors import InputError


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

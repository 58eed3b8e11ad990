"""The common level that a control brings recordings to: two of one subject, or a whole study's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from numit.arrays import Array
from numit.recordings.recording import rows_among

# From the recordings' values, along the first axis, to their level.
Pooling: TypeAlias = Callable[[Array], Array]


@dataclass(frozen=True)
class Trait:
    """What a control makes alike: a row of `values` for each of the `names`, such as channels."""

    names: Sequence[str]
    values: Array

    def on(self, other: "Trait") -> Array:
        """In the rows and columns of another. A name that we lack gets our typical row."""
        values = np.vstack([self.values, np.median(self.values, axis=0)])
        values = values[rows_among(self.names, other.names, missing=-1)]
        if (size := other.values.shape[1]) == values.shape[1]:
            return values
        places = np.arange(size) * values.shape[1] / size
        return np.array([np.interp(places, np.arange(len(row)), row) for row in values])


def _set_aside(count: int) -> int:
    """So many recordings may be bad without setting everyone's level."""
    return 0 if count < 5 else max(1, count // 10)


def low_end(values: Array) -> Array:
    return np.sort(values, axis=0)[_set_aside(len(values))]


def geometric_mean(values: Array) -> Array:
    aside = _set_aside(len(values))
    return np.exp(np.sort(np.log(values), axis=0)[aside : len(values) - aside].mean(axis=0))


def common_level(traits: Sequence[Trait], pooling: Pooling) -> Trait:
    names = list(dict.fromkeys(name for trait in traits for name in trait.names))
    size = min(trait.values.shape[1] for trait in traits)
    # Where subjects share few names, all of them at once would not fit in memory.
    batches = (names[at : at + 128] for at in range(0, len(names), 128))
    frames = (Trait(batch, np.empty((0, size))) for batch in batches)
    rows = [pooling(np.array([trait.on(frame) for trait in traits])) for frame in frames]
    return Trait(names, np.vstack(rows))

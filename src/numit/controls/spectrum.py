"""Equal spectra: each channel of both conditions is filtered to the geometric mean of its two.

The filter has no phase and acts on each channel alone, so it leaves the coherence as it was.
"""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from numit.arrays import Array
from numit.controls.control import Change, Control, Pair
from numit.var.model import packed, unpacked

# A spectrum is averaged over about this many cosine coefficients, from epochs and nearby bins.
_AVERAGED, _FEWEST_BINS, _MOST_BINS = 150, 5, 15


def _transforms(epochs: Sequence[Array]) -> list[Array]:
    """The cosine transforms of the z-scored signals, with neighbours of one length stacked."""
    from scipy.fft import dct

    stacks = [np.array(list(run), float) for _, run in groupby(epochs, lambda e: e.shape[1])]
    samples = sum(stack.shape[0] * stack.shape[2] for stack in stacks)
    mean = sum(stack.sum(axis=(0, 2)) for stack in stacks) / samples
    return [
        dct(stack - np.reshape(mean, (-1, 1)), norm="ortho", overwrite_x=True) for stack in stacks
    ]


def _power(transforms: Sequence[Array], bins: int, width: int) -> Array:
    """Each channel's share of its power in each bin, as (channel, bin)."""
    sums, counts = np.zeros((bins, transforms[0].shape[1])), np.zeros(bins)
    for stack in transforms:
        length = stack.shape[2]
        nearest = np.minimum(np.round(np.arange(length) * bins / length).astype(int), bins - 1)
        np.add.at(sums, nearest, np.einsum("ecb,ecb->bc", stack, stack))
        np.add.at(counts, nearest, len(stack))
    # A running sum would lose the weak high frequencies in the rounding of the strong low ones.
    total, number = (
        np.lib.stride_tricks.sliding_window_view(
            np.pad(own, [(width // 2, width // 2), (0, 0)]), width, axis=0
        ).sum(axis=-1)
        for own in (sums, counts[:, None])
    )
    return (total / number * counts.sum() / sums.sum(axis=0)).T + 1e-300


def _filtered(transforms: Sequence[Array], gain: Array) -> list[Array]:
    from scipy.fft import idct

    epochs: list[Array] = []
    for stack in transforms:
        places = np.arange(stack.shape[2]) * gain.shape[1] / stack.shape[2]
        own = np.array([np.interp(places, np.arange(len(row)), row) for row in gain])
        epochs += list(idct(stack * own, norm="ortho", overwrite_x=True))
    return epochs


def with_gain(epochs: Sequence[Array], gain: Callable[[Array], Array]) -> list[Array]:
    """Centred, and filtered at zero phase. `gain` takes frequencies in cycles for each sample."""
    bins = max(epoch.shape[1] for epoch in epochs)
    return _filtered(_transforms(epochs), gain(np.arange(bins) / (2 * bins))[None])


def equal_spectra(first: Sequence[Array], second: Sequence[Array]) -> list[list[Array]]:
    sides = first, second
    bins = min(max(epoch.shape[1] for epoch in epochs) for epochs in sides)
    per_bin = min(sum(epoch.shape[1] for epoch in epochs) for epochs in sides) / bins
    width = int(np.clip(_AVERAGED / per_bin, _FEWEST_BINS, _MOST_BINS)) | 1
    transforms = list(map(_transforms, sides))
    powers = [_power(own, bins, width) for own in transforms]
    common = np.sqrt(powers[0]) * np.sqrt(powers[1])
    return [
        _filtered(own, np.sqrt(common / power))
        for own, power in zip(transforms, powers, strict=True)
    ]


def _equalise(pair: Pair) -> list[Change]:
    signals = pair.signals()
    filtered = equal_spectra(*(own.epochs for own in signals))
    every = np.arange(pair.models[0].shape[0])
    refitted = (own.fit(epochs) for own, epochs in zip(signals, filtered, strict=True))
    return [Change(every, packed(model)) for model in refitted]


SPECTRUM = Control(
    "spectrum",
    "a changed spectrum",
    "filtering both conditions to the geometric mean of their spectra",
    _equalise,
    lambda _, own: unpacked(own),
)

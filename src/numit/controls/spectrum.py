"""Equal spectra: each channel is filtered to the geometric mean of its spectra in all recordings.

The filter has no phase and acts on each channel alone, so it leaves the coherence as it was.
"""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from numit.arrays import Array
from numit.controls.control import Change, Control, Side, Survey
from numit.controls.level import Trait, geometric_mean
from numit.var.model import unpacked

# A spectrum is averaged over about this many cosine coefficients, from epochs and nearby bins.
_AVERAGED, _FEWEST_BINS, _MOST_BINS = 150, 5, 15
_MOST_STORED = 2048  # bins of each recording, where a whole study's are pooled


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


def _survey(side: Side, partner: Side | None) -> Survey:
    signals = side.signals()
    both = [signals.epochs, partner.signals().epochs] if partner else [signals.epochs]
    bins = min(max(epoch.shape[1] for epoch in epochs) for epochs in both)
    bins = bins if partner else min(bins, _MOST_STORED)
    per_bin = min(sum(epoch.shape[1] for epoch in epochs) for epochs in both) / bins
    width = int(np.clip(_AVERAGED / per_bin, _FEWEST_BINS, _MOST_BINS)) | 1
    transforms = _transforms(signals.epochs)
    power = _power(transforms, bins, width)

    def change_to(level: Array) -> Change:
        models = signals.fit(_filtered(transforms, np.sqrt(level / power)))
        return Change(np.arange(len(side.regions)), models)

    return Survey(Trait(side.channels, power), change_to)


SPECTRUM = Control(
    "spectrum",
    "a changed spectrum",
    "filtering each channel to the geometric mean of its spectra",
    _survey,
    geometric_mean,
    lambda _, own: unpacked(own),
)

"""What in clean epochs will distort the result, though nothing forbids it."""

from collections.abc import Iterator, Sequence

import numpy as np

from numit.arrays import Array
from numit.errors import listed
from numit.notes import Kind, Note

_SHORTEST = 50
_MOST_INFLATION = 1.2


def _memory(sums: Array) -> float:
    """The mean information that a channel's last sample has about its next."""
    correlation = sums[0] / np.sqrt(sums[1] * sums[2] + 1e-300)
    return float(-np.log(np.maximum(1 - correlation**2, 1e-12)).mean() / 2)


def _lagged(epoch: Array) -> Array:
    before, after = epoch[:, :-1], epoch[:, 1:]
    pairs = (before, after), (before, before), (after, after)
    return np.array([np.einsum("ij,ij->i", *pair) for pair in pairs])


def _detrended(epoch: Array) -> Array:
    time = np.linspace(-1, 1, epoch.shape[1])
    return epoch - epoch.mean(axis=1, keepdims=True) - np.outer(epoch @ time / (time @ time), time)


def distortions(epochs: Sequence[Array], channels: Sequence[str]) -> Iterator[str]:
    """`epochs` are centred over the whole recording."""
    long = [epoch for epoch in epochs if epoch.shape[1] >= _SHORTEST]
    if not long:
        return
    plain = _memory(np.sum([_lagged(epoch) for epoch in long], axis=0))
    level = _memory(np.sum([_lagged(_detrended(epoch)) for epoch in long], axis=0))
    if plain > _MOST_INFLATION * level + 0.02:
        yield Note(
            Kind.DRIFT,
            f"has drift or offsets between its epochs: a channel predicts itself by {plain:.2f} "
            f"nats, and by {level:.2f} without each epoch's trend. Set `highpass` or `detrend`",
        )
    if (dead := np.any([np.ptp(epoch, axis=1) == 0 for epoch in long], axis=0)).any():
        names = listed(np.array(channels)[dead])
        yield Note(
            Kind.DROPOUT,
            f"has channels that are flat in some epochs: {names}. Leave them out with `exclude`",
        )

"""Cutting recordings that are compared into like pieces, whatever broke them up.

Centring a short piece of a slow signal takes away part of its memory. So runs, censoring and gaps
move the quantiles even where the samples are equally many.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.recordings.cleaning.preprocess import Prepared
from numit.recordings.correlations import correlate_unnamed_channels
from numit.recordings.recording import Recording

# Lengths within this ratio count as the same.
_ALIKE = 1.05
# A shorter piece keeps little once it is centred and scaled. The second serves where most are.
_SHORTEST, _VERY_SHORTEST = 8, 4


@dataclass(frozen=True)
class Outline:
    """A recording's pieces, which every subset uses if it is `whole`, and else draws from.

    `runs` were each z-scored. `centred` says that each piece of a whole one has a mean of zero.
    """

    lengths: tuple[int, ...]
    whole: bool
    runs: int = 1
    centred: bool = False
    source: str = ""

    @classmethod
    def of(cls, data: Prepared) -> Self:
        epochs, whole = data.recording.epochs, data.recording.whole
        centred = whole and all((e.mean(axis=1) ** 2 <= 1e-4 * e.var(axis=1)).all() for e in epochs)
        lengths = tuple(epoch.shape[1] for epoch in epochs)
        return cls(lengths, whole, data.runs, centred, data.recording.source)

    def as_row(self) -> dict[str, Any]:
        pieces = " ".join(f"{count}x{length}" for length, count in Counter(self.lengths).items())
        row = {"pieces": pieces, "whole": self.whole, "runs": self.runs, "centred": self.centred}
        return row | {"path": self.source}

    @classmethod
    def from_row(cls, row: Mapping[str, str]) -> Self:
        if "pieces" not in row:
            raise InputError("sample_counts.tsv has no pieces. Add `--forcerun count_samples`.")
        counted = (map(int, term.split("x")) for term in row["pieces"].split())
        lengths = tuple(length for count, length in counted for _ in range(count))
        whole, centred = (row[name] == "True" for name in ("whole", "centred"))
        return cls(lengths, whole, int(row["runs"]), centred, row["path"])


class Outlined(NamedTuple):
    """All that is known of a recording but its samples. `facts` are as in `Prepared`."""

    outline: Outline
    recording: Recording
    facts: Mapping[str, Any]
    correlations: Array | None = None  # Only of channels without names.

    @classmethod
    def of(cls, data: Prepared) -> Self:
        recording = replace(data.recording, epochs=(), geometry=None)
        correlations = correlate_unnamed_channels(data.recording)
        return cls(Outline.of(data), recording, data.facts, correlations)


def are_alike(outlines: Sequence[Outline]) -> bool:
    """Whether they differ at most in how many samples they have."""
    if len({(own.whole, own.runs) for own in outlines}) > 1:
        return False
    if not outlines[0].whole:
        lengths = np.array([np.mean(own.lengths) for own in outlines])
    elif max(len(own.lengths) for own in outlines) == 1:
        return True
    elif len({(len(own.lengths), own.centred) for own in outlines}) > 1:
        return False
    else:
        lengths = np.array([sorted(own.lengths) for own in outlines])
    return bool((lengths.max(axis=0) <= _ALIKE * lengths.min(axis=0)).all())


class _Stock:
    """What is left of a recording, as (length, epoch, start) from the shortest up."""

    def __init__(self, lengths: Iterable[int]) -> None:
        self.left = sorted((length, epoch, 0) for epoch, length in enumerate(lengths))

    @property
    def longest(self) -> int:
        return self.left[-1][0]

    def take(self, length: int) -> tuple[int, int]:
        """The epoch and start of a piece, from the shortest stretch that holds it."""
        available, epoch, start = self.left.pop(bisect_left(self.left, (length,)))
        insort(self.left, (available - length, epoch, start + length))
        return epoch, start


def common_layout(outlines: Sequence[Outline], order: int) -> list[int]:
    """The lengths of pieces that all of them can supply, each as long as it can be."""
    stocks = [_Stock(lengths) for lengths in {tuple(sorted(own.lengths)) for own in outlines}]
    layout = []
    while (length := min(stock.longest for stock in stocks)) >= max(_VERY_SHORTEST, order + 1):
        layout.append(length)
        for stock in stocks:
            stock.take(length)
    longer = [length for length in layout if length >= _SHORTEST]
    return longer if 2 * sum(longer) >= sum(layout) else layout


def _spaced(places: Sequence[tuple[int, int, int]], lengths: Sequence[int]) -> Array:
    """Neighbouring pieces resemble each other more than distant ones, and runs may be either.

    So those of one stretch lie half as far apart as they could.
    """
    spaced = np.array(sorted(places))
    for epoch in set(spaced[:, 0]):
        own = np.flatnonzero(spaced[:, 0] == epoch)
        unused = lengths[epoch] - spaced[own, 2].sum()
        spaced[own, 1] += np.arange(len(own)) * unused // (2 * len(own))
    return spaced


def placed(outline: Outline, layout: Sequence[int], repeat: bool) -> Array:
    """Each piece as (epoch, start, length). `repeat` lays them out again while they all fit."""
    stock, places = _Stock(outline.lengths), list[tuple[int, int, int]]()
    while repeat or not places:
        further = []
        for length in layout:
            if stock.longest < length:
                return _spaced(places, outline.lengths)
            further.append((*stock.take(length), length))
        places += further
    return _spaced(places, outline.lengths)


def standardised(pieces: Sequence[Array]) -> list[Array]:
    """Each with a mean of zero, and each channel with the spread that it has in all together."""
    centred = [piece - piece.mean(axis=1, keepdims=True, dtype=float) for piece in pieces]
    spreads = np.array([piece.std(axis=1, keepdims=True) for piece in centred])
    common = np.sqrt(np.mean(spreads**2, axis=0))
    gains = common / np.where(spreads > 1e-9 * common, spreads, np.inf)
    return [piece * gain for piece, gain in zip(centred, gains, strict=True)]

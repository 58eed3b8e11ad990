"""ΦID of every pair of channels, from lagged correlations, with no VAR fit (Luppi et al. 2022)."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from numit.arrays import Array, chunks, whole_number
from numit.errors import InputError, InputWarning, require_choice
from numit.pid.lagged import as_epochs, past_and_future, refuse_flat_channels
from numit.pid.local import REDUNDANCIES, atoms_of, lattice
from numit.pid.phiid import PHIID, PhiAtoms
from numit.undefined import fill_where_defined

_LEAST_UNEXPLAINED = 1e-12
_SAMPLES_AT_ONCE = 2**16
# The lattice's order with x and y exchanged.
_SWAPPED = [0, 2, 1, 3]
# Exactly half would line up the starts of equal epochs.
_SHIFT = 2**0.5 - 1


class PairAtoms(PhiAtoms):
    """The atoms of all pairs, of which one without any information must not stop the rest."""

    def find_undefined(self, lowest_tmi: float) -> Array:
        """Mark the cells with next to no TMI, and warn of any but those on the diagonal."""
        undefined = np.asarray(self.tmi) < lowest_tmi
        if undefined.ndim != 2 or undefined.all():
            return super().find_undefined(lowest_tmi)
        if count := np.triu(undefined, 1).sum():
            message = f"{count} pair(s) have next to no TMI, so their normalised atoms are NaN."
            warnings.warn(message, InputWarning, stacklevel=3)
        return undefined


def _doubts(epochs: Sequence[Array], past: Array, lagged: Array) -> Iterator[str]:
    is_tall = len(past) > max(epoch.shape[1] for epoch in epochs)
    if is_tall and np.diag(past, 1).mean() > np.diag(lagged).mean() + 0.1:
        yield (
            f"`series` was read as {len(past)} channels, but is smoother across them than in time. "
            "If time is not its last axis, transpose it."
        )
    filled = [epoch for epoch in epochs if epoch.size]
    between = np.var([epoch.mean(axis=1) for epoch in filled], axis=0)
    if np.median(between - np.mean([epoch.var(axis=1) for epoch in filled], axis=0)) > 0:
        yield "The epochs' means differ more than their samples, which inflates `sts`. Centre each."


def _unless_exact(unexplained: Array) -> Array:
    """Return these shares of variance, with NaN where a prediction is without error."""
    return np.where(unexplained < _LEAST_UNEXPLAINED, np.nan, unexplained)


def _terms(past: Array, lagged: Array, future: Array) -> tuple[Array, Array]:
    """The TMI and the terms of `PHIID`, for x along the rows and y along the columns."""
    alone = np.eye(len(past), dtype=bool)
    own = np.diag(lagged)
    x_a, y_b = np.broadcast_arrays(own[:, None], own)
    x_b, y_a = lagged, lagged.T
    # A channel is paired with itself as if with white noise, and put right afterwards.
    x_y, a_b, x_b, y_a, y_b = (np.where(alone, 0, r) for r in (past, future, x_b, y_a, y_b))
    x_y, a_b = (np.where(np.isnan(_unless_exact(1 - r**2)), np.nan, r) for r in (x_y, a_b))

    def explained(first: Sequence[Array], second: Sequence[Array], between: Array) -> Array:
        """The covariance of two variables' regressions on a correlated pair."""
        cross = first[0] * second[1] + first[1] * second[0]
        return (first[0] * second[0] + first[1] * second[1] - between * cross) / (1 - between**2)

    a, b, x, y = (x_a, y_a), (x_b, y_b), (x_a, x_b), (y_a, y_b)
    left_a, left_b = 1 - explained(a, a, x_y), 1 - explained(b, b, x_y)
    whole = (left_a * left_b - (a_b - explained(a, b, x_y)) ** 2) / (1 - a_b**2)
    from_x = 1 - x_a**2, 1 - x_b**2, 1 - explained(x, x, a_b)
    from_y = 1 - y_a**2, 1 - y_b**2, 1 - explained(y, y, a_b)
    terms = -np.log(_unless_exact(np.array([whole, *from_x, *from_y, left_a, left_b]))) / 2
    terms[:, alone] = terms[1][alone]
    terms[:, np.isnan(terms).any(axis=0)] = np.nan
    return terms[0], terms[1:]


def _ccs_nodes(past: Array, future: Array, tmi: Array, shift: int) -> Array:
    """Return each node's mean as (4, 4, x, y). y lags x by a circular `shift`."""
    rows, columns = np.nonzero(np.triu(np.isfinite(tmi), 1))
    as_x = np.stack([past, future], axis=1)
    as_y = np.roll(as_x, shift, axis=-1)
    nodes = np.tile(np.where(np.eye(len(tmi), dtype=bool), tmi, np.nan), (4, 4, 1, 1))

    def fill(pairs: slice) -> None:
        for at in chunks(pairs.stop - pairs.start, past.shape[1], _SAMPLES_AT_ONCE):
            x, y = rows[pairs][at], columns[pairs][at]
            series = np.stack([as_x[x], as_y[y]], axis=2).reshape(-1, 4, past.shape[1])
            means = lattice(series, "ccs", partial(np.mean, axis=-1))
            nodes[..., x, y] = means
            nodes[..., y, x] = means[np.ix_(_SWAPPED, _SWAPPED)]

    fill_where_defined(fill, len(rows))
    return nodes


def decompose_pairs(past: Array, future: Array, measure: str, interaction: bool) -> PairAtoms:
    """Compute the atoms of all pairs from `past_and_future`, with NaN where a pair has none."""
    correlations = [past @ past.T, past @ future.T, future @ future.T]
    if not interaction:
        correlations = [np.diag(np.diag(matrix)) for matrix in correlations]
    tmi, terms = _terms(*correlations)
    if measure == "mmi":
        return PairAtoms(**vars(PHIID.atoms(tmi, terms, (1, 1, 2))))
    shift = 0 if interaction else round(_SHIFT * past.shape[1])
    return PairAtoms(**vars(atoms_of(_ccs_nodes(past, future, tmi, shift), "pairwise ccs")))


def pairwise_phiid(
    series: Any, lag: int = 1, measure: str = "mmi", *, interaction: bool = True
) -> PhiAtoms:
    """The ΦID atoms of all pairs of channels, in nats, as (channel, channel) matrices.

    In each cell the row is x and the column y. On the diagonal all information is `rtr`, so
    leave it out of a mean. A cell with next to no TMI, as on the diagonal for a channel without
    memory, has NaN for its shares and quantiles.

    Under MMI, `sts` is large even for independent channels, if each predicts itself. Under CCS it
    is not, but has a bias that depends on the length. Compare it with `interaction=False`.

    Parameters
    ----------
    series
        (channel, sample), several such epochs, or a `Recording`. No lag spans two epochs, and
        they are centred together.
    lag
        From the past to the future, in samples.
    measure
        "mmi", or "ccs" for the means of `local_phiid`, which have no NuMIT null.
    interaction
        False keeps only each channel's own autocorrelation. Under CCS, it does so by shifting
        one of the two in a circle, by nearly half the length.
    """
    require_choice("measure", measure, REDUNDANCIES)
    epochs = as_epochs(series)
    past, future = past_and_future(epochs, whole_number("lag", lag))
    refuse_flat_channels(past, future)
    for doubt in _doubts(epochs, past @ past.T, past @ future.T):
        warnings.warn(doubt, InputWarning, stacklevel=2)
    atoms = decompose_pairs(past, future, measure, interaction)
    if (undefined := np.isnan(atoms.tmi)).any():
        first, second = np.argwhere(undefined)[0]
        raise InputError(
            f"The channels at index {first} and {second} are copies, or predict each other without "
            "error. Leave one out."
        )
    return atoms

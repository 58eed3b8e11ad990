"""Where observed atoms fall among the atoms of null systems."""

from collections.abc import Iterator

import numpy as np

from numit.arrays import Array
from numit.pid.atoms import Decomposition
from numit.pid.measure import Measure


def flatten_atoms(atoms: Decomposition) -> tuple[Array, Array]:
    """Return the flattened batch: its TMIs, and its parts as (part, system)."""
    tmi, *parts = np.broadcast_arrays(atoms.tmi, *atoms.parts().values())
    return tmi.ravel().astype(float), np.reshape(parts, (len(parts), -1))


def _count_below_part(values: Array, null: Array, rounding: float, resolution: float) -> Array:
    """Return the counts of `count_below` for one part, as (3, system)."""
    width = max(rounding, resolution)
    # Sorting is the main cost, and only the nulls among the values need it.
    starts, stops = values - width, values + width
    is_below_all = null < starts.min()
    null = null.compress(is_below_all ^ (null < stops.max()))
    null.sort()
    below, up_to = null.searchsorted(starts), null.searchsorted(stops)
    rank = (below + up_to) / 2
    if resolution:
        # A null within the resolution counts by how far below it lies, so that ranks do not
        # jump where the null piles up at one value, as CCS does at zero when the TMI is high.
        sums = np.concatenate([[0], null.cumsum()])
        rank += ((up_to - below) * values - (sums[up_to] - sums[below])) / (2 * width)
    return np.array([below, rank, up_to]) + np.count_nonzero(is_below_all)


def choose_null_parts(null_parts: list[Array], measure: Measure) -> list[Array]:
    """Return the null that each part is ranked in."""
    if not measure.one_unique:
        return null_parts
    # One unique atom is always zero, so each is ranked against the null of their sum.
    redundancy, unique_x, unique_y, synergy = null_parts
    unique = unique_x + unique_y
    return [redundancy, unique, unique, synergy]


def count_below(observed: Array, nulls: list[Array], measure: Measure, tmi: float) -> Array:
    """Count the nulls clearly below, the mid-rank, and the nulls below or tied.

    The result is (3, part, system).
    """
    rounding = 1e-13 + 1e-10 * tmi
    resolution = measure.resolution(tmi) if measure.resolution else 0.0
    pairs = zip(observed, nulls, strict=True)
    return np.stack(
        [_count_below_part(values, null, rounding, resolution) for values, null in pairs], axis=1
    )


def group_positions(keys: Array) -> Iterator[tuple[float, Array]]:
    """Yield each distinct key with the positions that hold it."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)

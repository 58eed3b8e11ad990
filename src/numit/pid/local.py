"""ΦID at each sample, under MMI or CCS (Mediano et al. 2019, 2025).

The lattice's nodes are indexed by the past and by the future, each in the order r, x, y, s.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from numit.arrays import Array, finite_array, whole_number
from numit.errors import InputError, require_choice
from numit.pid.lagged import past_and_future, refuse_flat_channels
from numit.pid.phiid import PhiAtoms

_LEAST_EIGENVALUE = 1e-13
_PASTS, _FUTURES = ([0], [1], [0, 1]), ([2], [3], [2, 3])
# The Möbius inversion along one side.
_INVERSION = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [-1, 0, 1, 0], [1, -1, -1, 1]])


def _weights(covariance: Array) -> Array:
    """Each local information as weights of the products z_i z_j and of 1: (pair, 9, 11)."""
    rows, columns = np.triu_indices(4)

    def entropy(variables: list[int]) -> Array:
        own: Any = (slice(None), *np.ix_(variables, variables))
        inverse = np.zeros_like(covariance)
        inverse[own] = np.linalg.inv(covariance[own])
        of_products = inverse[:, rows, columns] * np.where(rows == columns, 1, 2)
        return np.column_stack([of_products, np.linalg.slogdet(covariance[own])[1]]) / 2

    pasts, futures = ([(own, entropy(own)) for own in side] for side in (_PASTS, _FUTURES))
    each = [h_a + h_b - entropy(a + b) for (a, h_a), (b, h_b) in product(pasts, futures)]
    return np.stack(each, axis=1)


def _informations(series: Array) -> Array:
    """The nodes without r, as (past, future, pair, sample)."""
    count, _, samples = series.shape
    covariance = series @ series.mT / (samples - 1)
    if (np.linalg.eigvalsh(covariance)[:, 0] * (samples - 1) < _LEAST_EIGENVALUE).any():
        raise InputError("Two channels are copies, or predict each other without error. Drop one.")
    products = np.ones((count, 11, samples))
    for at, (i, j) in enumerate(zip(*np.triu_indices(4), strict=True)):
        np.multiply(series[:, i], series[:, j], out=products[:, at])
    return np.moveaxis((_weights(covariance) @ products).reshape(count, 3, 3, samples), 0, 2)


def _least(*candidates: Array) -> Array:
    """Of each pair's candidates, the whole series with the smallest mean."""
    stacked = np.array(candidates)
    return np.take_along_axis(stacked, stacked.mean(axis=-1, keepdims=True).argmin(0)[None], 0)[0]


def _where_signs_agree(value: Array, *others: Array) -> Array:
    is_positive = value > 0
    return value * np.logical_and.reduce([(other > 0) == is_positive for other in others])


def _mmi(known: Array) -> tuple[list[Array], list[Array], Array]:
    from_either, to_either = (
        [_least(*own[:2]) for own in s] for s in (known.swapaxes(0, 1), known)
    )
    return from_either, to_either, _least(*known[0, :2], *known[1, :2])


def _ccs(known: Array) -> tuple[list[Array], list[Array], Array]:
    from_either, to_either = (
        [_where_signs_agree(x + y - both, x, y, both) for x, y, both in side]
        for side in (known.swapaxes(0, 1), known)
    )
    # The other fifteen nodes fix rtr - sts.
    of_rows = [x + y - both - r for (x, y, both), r in zip(known, to_either, strict=True)]
    lead = from_either[0] + from_either[1] - from_either[2] - of_rows[0] - of_rows[1] + of_rows[2]
    return from_either, to_either, _where_signs_agree(lead, *known[0, :2], *known[1, :2])


REDUNDANCIES = {"mmi": _mmi, "ccs": _ccs}


def lattice(series: Array, measure: str, reduced: Callable[[Array], Any] = np.asarray) -> Array:
    """All 16 nodes, each `reduced`. `series` is (pair, x y x′ y′, sample), with unit rows."""
    known = _informations(series)
    from_either, to_either, double = REDUNDANCIES[measure](known)
    rows = [[double, *from_either], *([r, *own] for r, own in zip(to_either, known, strict=True))]
    return np.array([list(map(reduced, row)) for row in rows])


def atoms_of(nodes: Array, measure: str) -> PhiAtoms:
    atoms = np.einsum("ia,ab...,jb->ij...", _INVERSION, nodes, _INVERSION, optimize=True)
    whole_minus_sum = nodes[3, 3] - nodes[1, 1] - nodes[2, 2]
    parts = *atoms.reshape(16, *nodes.shape[2:]), whole_minus_sum, whole_minus_sum + nodes[0, 0]
    return PhiAtoms(*parts, tmi=nodes[3, 3], measure=measure)


def _stretches(name: str, values: Any) -> list[Array]:
    is_list = isinstance(values, list | tuple) and len(values) and np.ndim(values[0]) == 1
    found = [finite_array(name, own) for own in values] if is_list else finite_array(name, values)
    if np.ndim(found[0] if is_list else found) not in (1, 2):
        raise InputError(f"`{name}` must be one series, or its epochs as (epoch, sample).")
    return list(found if is_list else np.atleast_2d(found))


def local_phiid(x: Any, y: Any, lag: int = 1, measure: str = "mmi") -> PhiAtoms:
    """The ΦID atoms of two series at each sample, in nats. Single values can be negative.

    Value k belongs to the past sample k and the future sample k + `lag`.

    Parameters
    ----------
    x, y
        Each one series, or its epochs. No lag spans two epochs, and they are centred together.
        The atoms are then (epoch, sample), or end to end where the epochs differ in length.
    measure
        "mmi", whose means are the atoms of `pairwise_phiid`, or "ccs".
    """
    require_choice("measure", measure, REDUNDANCIES)
    first, second = _stretches("x", x), _stretches("y", y)
    if (lengths := list(map(len, first))) != list(map(len, second)):
        raise InputError("`x` and `y` differ in shape. Give the same samples of both.")
    epochs = [np.array(both) for both in zip(first, second, strict=True)]
    past, future = past_and_future(epochs, whole_number("lag", lag))
    refuse_flat_channels(past, future)
    nodes = lattice(np.vstack([past, future])[None], measure)
    is_stack = np.ndim(x[0]) == 1 and len(set(lengths)) == 1
    return atoms_of(nodes.reshape(4, 4, *[len(epochs)] * is_stack, -1), f"local {measure}")

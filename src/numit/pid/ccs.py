"""Common change in surprisal (Ince 2017), by quasi-Monte Carlo.

The pointwise information is i(s;t) = I(S;T) + ½ zᵀ(Π_s + Π_t - Π_st) z, where Π projects onto
those rows of the system's factor. So one matrix product with the points' products z_i z_j serves
a whole batch. Each point is also used with the target's noise negated. That is nearly free, and
it cancels the error that would otherwise swamp a small TMI.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from numit.arrays import Array, chunks
from numit.pid.measure import Measure, with_redundancy
from numit.pid.points import normal_points
from numit.pid.system import GaussianSystem

# Pairs of points for an observed system of up to 20 variables, and for a larger one.
_PAIRS, _PAIRS_IF_LARGE = 16_381, 32_749
# A null system's error need only be small beside the null's spread, which narrows with the TMI.
_PAIRS_FOR_NULL_ABOVE_TMI = {0.7: 1_019, 0.0: 4_093}
# Batches of null systems take turns among this many point sets, so that their errors share no bias.
_SETS_FOR_NULL = 8
_POINTS_AT_ONCE = 256
_MOST_PRODUCTS_KEPT = 2**25

Blocks = tuple[int, int]


def _quadratic_forms(system: GaussianSystem) -> Array:
    """The matrices in i_x, i_y and i_xy, shaped (3, system, z, z)."""
    count, size = system.factor.shape[:2]
    d_t = system.dims[2]
    d_s = size - d_t
    forms = np.zeros((3, count, size, size))
    for form, source in zip(forms, "xy", strict=False):
        alone = system.basis(source)
        target, given_target = np.split(system.basis("t" + source), [d_t], axis=-1)
        form[:, :d_s, :d_s] = alone @ alone.mT
        form -= given_target @ given_target.mT
    forms[2] = target @ target.mT
    forms[2, :, d_s:, d_s:] -= np.eye(d_t)
    return forms / 2


def _index_pairs(blocks: Blocks) -> tuple[Array, Array]:
    """The pairs i <= j whose product is even in the target's noise, and those that are odd."""
    pairs = np.array(np.triu_indices(sum(blocks)))
    odd = (pairs[0] < blocks[0]) & (pairs[1] >= blocks[0])
    return pairs[:, ~odd], pairs[:, odd]


def _products(count: int, blocks: Blocks, variant: int) -> Iterator[tuple[Array, Array]]:
    """Even products, after a row of ones for the constant, and odd products, a block at a time."""
    points = normal_points(count, blocks, variant).astype(np.float32)
    for block in chunks(count, 1, _POINTS_AT_ONCE):
        z = points[:, block]
        even, odd = (z[i] * z[j] for i, j in _index_pairs(blocks))
        yield np.vstack([np.ones_like(z[:1]), even]), odd


@lru_cache(maxsize=_SETS_FOR_NULL + 1)
def _kept_products(count: int, blocks: Blocks, variant: int) -> list[tuple[Array, Array]]:
    return list(_products(count, blocks, variant))


def _sum_where_signs_agree(pointwise: Array) -> Array:
    i_x, i_y, i_xy = pointwise
    change = i_x + i_y
    change -= i_xy
    negative = np.signbit(change)
    agree = (np.signbit(pointwise) == negative).all(axis=0)
    change *= agree
    return change.sum(axis=-1)


def _redundancy(
    forms: Array, informations: Array, blocks: Blocks, pairs: int, variant: int
) -> Array:
    even, odd = (forms[..., i, j] * np.where(i == j, 1, 2) for i, j in _index_pairs(blocks))
    even = np.concatenate([informations[..., None], even], axis=-1)
    even, odd = even.astype(np.float32), odd.astype(np.float32)
    small = pairs * sum(blocks) ** 2 / 2 <= _MOST_PRODUCTS_KEPT
    products: Iterable[tuple[Array, Array]]
    products = (_kept_products if small else _products)(pairs, blocks, variant)
    total = np.zeros(forms.shape[1])
    for even_products, odd_products in products:
        for chunk in chunks(len(total), 3 * _POINTS_AT_ONCE, budget=2**18):
            centre, swing = (
                (weights[:, chunk].reshape(-1, len(values)) @ values).reshape(
                    3, -1, values.shape[1]
                )
                for weights, values in ((even, even_products), (odd, odd_products))
            )
            total[chunk] += _sum_where_signs_agree(centre + swing)
            centre -= swing
            total[chunk] += _sum_where_signs_agree(centre)
    return total / (2 * pairs)


def _terms_from_points(system: GaussianSystem, pairs: int, variant: int) -> Array:
    forms = _quadratic_forms(system)
    informations = np.stack([system.information("x"), system.information("y"), system.tmi()])
    blocks = (system.dims[0] + system.dims[1], system.dims[2])
    redundancy = _redundancy(forms, informations, blocks, pairs, variant)
    return np.stack([informations[0], informations[1], redundancy])


def _terms(system: GaussianSystem) -> Array:
    return _terms_from_points(system, _PAIRS if sum(system.dims) <= 20 else _PAIRS_IF_LARGE, 0)


def _rough_terms(system: GaussianSystem, tmi: float, turn: int) -> Array:
    pairs = next(count for least, count in _PAIRS_FOR_NULL_ABOVE_TMI.items() if tmi > least)
    return _terms_from_points(system, pairs, turn % _SETS_FOR_NULL)


def _resolution(tmi: float) -> float:
    """About twice the integration error of an observed system."""
    return 0.004 * min(tmi, 1) ** 0.75


CCS = Measure(
    "ccs",
    _terms,
    with_redundancy,
    rough_terms=_rough_terms,
    resolution=_resolution,
    widest_step=1.0,
    table_jobs=3,
    title="common change in surprisal",
    reference="Ince (2017), Entropy 19:318",
)

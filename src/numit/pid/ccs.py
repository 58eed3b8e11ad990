"""Common change in surprisal (Ince 2017), by quasi-Monte Carlo.

The pointwise information is i(s;t) = I(S;T) + ½ zᵀ(Π_s + Π_t - Π_st) z, where Π projects onto
those rows of the system's factor. So one matrix product with the points' products z_i z_j serves
a whole batch.

Each point is also used in mirror images, which only change the signs of those products, and so are
nearly free. One image negates the target's noise, which cancels the error that would otherwise
swamp a small TMI.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from numit.arrays import Array, chunks
from numit.pid.measure import Measure, with_redundancy
from numit.pid.points import normal_points
from numit.pid.system import GaussianSystem


class _Points(NamedTuple):
    """`number` lattice points in 2, 4 or 8 `images` each. Variants are shifts of the lattice."""

    number: int
    images: int = 2
    variant: int = 0


# For an observed system of up to so many variables: enough to beat 100,000 plain draws. More
# images pay only where the products are many.
_POINTS_UP_TO_SIZE = {19: _Points(16_381), 20: _Points(6_011, 8), np.inf: _Points(10_037, 8)}
# A null system's error need only be small beside the null's spread, which narrows with the TMI.
_COUNT_FOR_NULL_ABOVE_TMI = {0.7: 1_019, 0.0: 4_093}
# Batches of null systems take turns among this many point sets, so that their errors share no bias.
_SETS_FOR_NULL = 8
_POINTS_AT_ONCE = 512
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


def _kinds(blocks: Blocks, images: int) -> tuple[list[Array], Array]:
    """The pairs i <= j of each kind, and the signs of their products as (image, kind).

    Each coordinate has a label, and an image negates those that share an odd number of its bits.
    """
    half = images // 2
    labels = np.append(np.arange(blocks[0]) % half, half + np.arange(blocks[1]) % half)
    pairs, every = np.array(np.triu_indices(len(labels))), np.arange(images)
    kind = labels[pairs[0]] ^ labels[pairs[1]]
    signs = np.where(np.bitwise_count(every[:, None] & every) % 2, -1, 1)
    return [pairs[:, kind == own] for own in every], signs.astype(np.float32)


def _products(points: _Points, blocks: Blocks) -> Iterator[list[Array]]:
    """The products of each kind, a few points at a time. The first has a row for the constant."""
    every = normal_points(points.number, blocks, points.variant).astype(np.float32)
    kinds = _kinds(blocks, points.images)[0]
    for some in chunks(points.number, 1, _POINTS_AT_ONCE):
        z = every[:, some]
        first, *others = (z[i] * z[j] for i, j in kinds)
        yield [np.vstack([np.ones_like(z[:1]), first]), *others]


@lru_cache(maxsize=_SETS_FOR_NULL + 1)
def _kept_products(points: _Points, blocks: Blocks) -> list[list[Array]]:
    return list(_products(points, blocks))


def _sum_where_signs_agree(pointwise: Array) -> Array:
    """Over the images and the points of (image, i_x or i_y or the change, system, point)."""
    i_x, i_y, change = pointwise.swapaxes(0, 1)
    negative = pointwise < 0
    # The change and i_xy add up to i_x + i_y, so if each pair agrees, all four do.
    agree = negative[:, 0] == negative[:, 1]
    agree &= negative[:, 2] == (i_x + i_y < change)
    return np.vecdot(change, agree.astype(np.float32)).sum(axis=0)


def _redundancy(forms: Array, informations: Array, blocks: Blocks, points: _Points) -> Array:
    kinds, signs = _kinds(blocks, points.images)
    weights = [forms[..., i, j] * np.where(i == j, 1, 2) for i, j in kinds]
    weights[0] = np.concatenate([informations[..., None], weights[0]], axis=-1)
    for own in weights:
        own[2] = own[0] + own[1] - own[2]  # The change takes the place of i_xy.
    batches = [
        (at, [np.concatenate(own[:, at], dtype=np.float32) for own in weights])
        for at in chunks(forms.shape[1], 3 * points.images * _POINTS_AT_ONCE)
    ]
    small = points.number * sum(blocks) ** 2 / 2 <= _MOST_PRODUCTS_KEPT
    total = np.zeros(forms.shape[1])
    for products in _kept_products(points, blocks) if small else _products(points, blocks):
        width = products[0].shape[1]
        for at, rows in batches:
            sums = np.empty((points.images, len(rows[0]), width), np.float32)
            for kind in range(points.images):
                np.matmul(rows[kind], products[kind], out=sums[kind])
            pointwise = signs @ sums.reshape(points.images, -1)
            total[at] += _sum_where_signs_agree(pointwise.reshape(points.images, 3, -1, width))
    return total / (points.images * points.number)


def _terms_from_points(system: GaussianSystem, points: _Points) -> Array:
    forms = _quadratic_forms(system)
    informations = np.stack([system.information("x"), system.information("y"), system.tmi()])
    blocks = (system.dims[0] + system.dims[1], system.dims[2])
    redundancy = _redundancy(forms, informations, blocks, points)
    return np.stack([informations[0], informations[1], redundancy])


def _terms(system: GaussianSystem) -> Array:
    points = next(own for size, own in _POINTS_UP_TO_SIZE.items() if sum(system.dims) <= size)
    return _terms_from_points(system, points)


def _rough_terms(system: GaussianSystem, tmi: float, turn: int) -> Array:
    count = next(own for least, own in _COUNT_FOR_NULL_ABOVE_TMI.items() if tmi > least)
    return _terms_from_points(system, _Points(count, variant=turn % _SETS_FOR_NULL))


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

"""Common change in surprisal (Ince 2017), by quasi-Monte Carlo.

The pointwise information is i(s;t) = I(S;T) + ½ zᵀ(Π_s + Π_t - Π_st) z, where Π projects onto
those rows of the system's factor. So the points' products z_i z_j serve every system.

Each point is also used in mirror images, which only change the signs of those products, and so are
nearly free. One image negates the target's noise, which cancels the error that would otherwise
swamp a small TMI.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from numit.arrays import Array, cut_into_chunks
from numit.pid.measure import Measure, combine_with_redundancy
from numit.pid.points import make_normal_points
from numit.pid.system import GaussianSystem


class _Points(NamedTuple):
    """`number` lattice points in 2, 4 or 8 `images` each. Variants are shifts of the lattice."""

    number: int
    images: int = 2
    variant: int = 0


# Points for an observed system, by its most variables: enough to beat 100,000 plain draws. More
# images pay only where the products are many.
_POINTS_UP_TO_SIZE = {19: _Points(16_381), 20: _Points(6_011, 8), np.inf: _Points(10_037, 8)}
# A null system's error need only be small beside the null's spread, which narrows with the TMI.
_COUNT_FOR_NULL_ABOVE_TMI = {0.7: 1_019, 0.0: 4_093}
# Batches of null systems take turns among this many point sets, so that their errors share no bias.
_SETS_FOR_NULL = 8
_MOST_PRODUCTS_KEPT = 2**25

# The number of the sources' coordinates, and of the target's.
Blocks = tuple[int, int]


def _project_onto(basis: Array) -> Array:
    """Return the projection onto orthonormal columns. A transposed view would take longer."""
    return np.ascontiguousarray(basis) @ np.ascontiguousarray(basis.mT)


def _build_quadratic_forms(system: GaussianSystem) -> Array:
    """Return twice the matrices in i_x, i_y and i_xy, shaped (3, system, z, z)."""
    count, size = system.factor.shape[:2]
    d_t = system.dims[2]
    d_s = size - d_t
    forms = np.zeros((3, count, size, size))
    for form, source in zip(forms, "xy", strict=False):
        alone = system.basis(source)
        target, given_target = np.split(system.basis("t" + source), [d_t], axis=-1)
        form[:, :d_s, :d_s] = _project_onto(alone)
        form -= _project_onto(given_target)
    forms[2] = _project_onto(target)
    forms[2, :, d_s:, d_s:] -= np.eye(d_t)
    return forms


@lru_cache
def _arrange_steps(blocks: Blocks, images: int) -> tuple[Array, Array]:
    """Return the pairs i <= j as (2, step, pair), and each step's kind.

    A last coordinate is the constant. Each coordinate has a label, and an image negates those that
    share an odd number of its bits. So the products of one kind change their sign together. Steps
    are filled up with a coordinate of zeros.
    """
    from numit.pid.ccs_kernel import STEP

    half = images // 2
    size = sum(blocks)
    labels = np.append(np.arange(blocks[0]) % half, half + np.arange(blocks[1]) % half)
    pairs = np.array(np.triu_indices(size))
    kinds = np.append(labels[pairs[0]] ^ labels[pairs[1]], 0)
    pairs = np.column_stack([pairs, [size, size]])
    steps_by_kind = []
    for kind in range(images):
        kind_pairs = pairs[:, kinds == kind]
        n_missing = -kind_pairs.shape[1] % STEP
        filled = np.pad(kind_pairs, [(0, 0), (0, n_missing)], constant_values=size + 1)
        steps_by_kind.append(filled.reshape(2, -1, STEP))
    step_counts = [steps.shape[1] for steps in steps_by_kind]
    return np.hstack(steps_by_kind), np.repeat(np.arange(images), step_counts)


def _generate_products(points: _Points, blocks: Blocks) -> Iterator[Array]:
    """Yield the products z_i z_j as (step, pair, point), a few points at a time."""
    from numit.pid.ccs_kernel import POINTS, allocate_aligned_zeros

    coordinates = make_normal_points(points.number, blocks, points.variant).astype(np.float32)
    coordinates = np.vstack(
        [coordinates, np.ones_like(coordinates[:1]), np.zeros_like(coordinates[:1])]
    )
    i, j = _arrange_steps(blocks, points.images)[0]
    for chunk in cut_into_chunks(points.number, 1, POINTS):
        z = coordinates[:, chunk]
        products = allocate_aligned_zeros(*i.shape, POINTS)
        products[..., : z.shape[1]] = z[i] * z[j]
        yield products


@lru_cache(maxsize=_SETS_FOR_NULL + 1)
def _keep_products(points: _Points, blocks: Blocks) -> list[Array]:
    """Return all that `_generate_products` yields, from a cache."""
    return list(_generate_products(points, blocks))


def _integrate_redundancy(
    forms: Array, informations: Array, blocks: Blocks, points: _Points
) -> Array:
    """Return each system's mean change in surprisal, counted where the signs agree."""
    from numit.pid.ccs_kernel import POINTS, add_agreeing_changes, allocate_aligned_zeros

    (i, j), kinds = _arrange_steps(blocks, points.images)
    size = sum(blocks)
    # A form has each pair twice. The products that only fill a step are zero, whatever the weight.
    cells = np.minimum(i * size + j, size**2 - 1)
    weights = forms.reshape(3, -1, size**2).take(cells, axis=-1) * np.where(i == j, 0.5, 1)
    weights[:, :, i == size] = informations[..., None]
    weights[2] = weights[0] + weights[1] - weights[2]  # The change takes the place of i_xy.
    weights = np.ascontiguousarray(weights.transpose(1, 2, 0, 3), np.float32)
    is_small = points.number * size**2 / 2 <= _MOST_PRODUCTS_KEPT
    batches = _keep_products(points, blocks) if is_small else _generate_products(points, blocks)
    totals = np.zeros(len(weights))
    sums = allocate_aligned_zeros(8, 3, POINTS)
    for products in batches:
        add_agreeing_changes(weights, products, kinds, sums, totals)
    return totals / points.number


def _integrate_terms(system: GaussianSystem, points: _Points) -> Array:
    """Return I_x, I_y and the redundancy, integrated over these points."""
    forms = _build_quadratic_forms(system)
    informations = np.stack([system.information("x"), system.information("y"), system.tmi()])
    blocks = (system.dims[0] + system.dims[1], system.dims[2])
    redundancy = _integrate_redundancy(forms, informations, blocks, points)
    return np.stack([informations[0], informations[1], redundancy])


def _compute_terms(system: GaussianSystem) -> Array:
    """Return the terms of observed systems, with the points that their size calls for."""
    size_limit = min(limit for limit in _POINTS_UP_TO_SIZE if sum(system.dims) <= limit)
    return _integrate_terms(system, _POINTS_UP_TO_SIZE[size_limit])


def _compute_rough_terms(system: GaussianSystem, tmi: float, turn: int) -> Array:
    """Return the terms of the `turn`th batch of null systems, from fewer points."""
    count = next(number for least, number in _COUNT_FOR_NULL_ABOVE_TMI.items() if tmi > least)
    return _integrate_terms(system, _Points(count, variant=turn % _SETS_FOR_NULL))


def _estimate_resolution(tmi: float) -> float:
    """Return about twice the integration error of an observed system, in nats."""
    return 0.004 * min(tmi, 1) ** 0.75


CCS = Measure(
    "ccs",
    _compute_terms,
    combine_with_redundancy,
    rough_terms=_compute_rough_terms,
    resolution=_estimate_resolution,
    widest_step=1.0,
    table_jobs=3,
    title="common change in surprisal",
    reference="Ince (2017), Entropy 19:318",
)

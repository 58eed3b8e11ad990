"""Evenly spread points that stand in for standard normal draws.

They form a shifted rank-1 lattice. It integrates CCS as well as scrambled Sobol points do, and
spares every job the second that `scipy.stats` takes to import.
"""

from functools import lru_cache
from statistics import NormalDist

import numpy as np

from numit.arrays import Array, lower_inverse

_COORDINATE_WEIGHT = 0.05


def _build_generating_vector(count: int, dimension: int) -> Array:
    """Build the lattice's vector fast, component by component (Nuyens and Cools 2006)."""
    powers = np.array([pow(2, exponent, count) for exponent in range(count - 1)])
    fractions = powers / count
    kernel = 2 * np.pi**2 * (fractions**2 - fractions + 1 / 6)
    spectrum = np.fft.rfft(kernel)
    product = np.ones(count - 1)
    vector = []
    for _ in range(dimension):
        errors = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), count - 1)
        # Symmetry makes candidates tie. Take the first, so that rounding does not choose.
        best = np.argmax(errors <= errors.min() + 1e-9 * count)
        vector.append(powers[best])
        product *= 1 + _COORDINATE_WEIGHT * np.roll(kernel, -best)
    return np.array(vector)


def _list_normal_quantiles(count: int, below: float) -> Array:
    """Return the normal quantiles at the middles of `count` equal cells from 0 to `below`."""
    quantile = NormalDist().inv_cdf
    return np.array([quantile(below * (cell + 0.5) / count) for cell in range(count)])


@lru_cache(maxsize=32)
def make_normal_points(count: int, blocks: tuple[int, int], variant: int = 0) -> Array:
    """Return `count` points, shaped (coordinate, point), for integrands with f(-z) = f(z).

    `count` is a prime with primitive root 2. Within each of the two blocks of coordinates the
    second moments are exact. Variants are different shifts of the same lattice.
    """
    dimension = sum(blocks)
    shift = np.random.default_rng(variant).integers(count, size=(dimension, 1))
    cells = (np.outer(_build_generating_vector(count, dimension), np.arange(count)) + shift) % count
    points = _list_normal_quantiles(count, 1.0)[cells]
    points[0] = _list_normal_quantiles(count, 0.5)[
        cells[0]
    ]  # An even integrand needs one half-space.
    return np.vstack(
        [
            lower_inverse(np.linalg.cholesky(block @ block.T / count)) @ block
            for block in np.split(points, blocks[:1])
        ]
    )

"""CCS's inner loop, compiled. Its sums then stay in the cache, and each pass is a vector loop."""

from typing import Any

import numba
import numpy as np

from numit.arrays import Array
from numit.pid.compiling import compile_kernel

# The products in a step. Their 3 x 3 weights then stay in the 16 vector registers of AVX2.
STEP = 3
POINTS = 256  # in one call of the kernel
_ALIGNMENT = 16  # numbers, which fill one line of the cache


def allocate_aligned_zeros(*shape: int) -> Array:
    """Return float32 zeros that start at the beginning of a cache line."""
    size = np.prod(shape)
    padded = np.zeros(size + _ALIGNMENT, np.float32)
    start = -(padded.ctypes.data // padded.itemsize) % _ALIGNMENT
    return padded[start : start + size].reshape(shape)


@numba.njit(inline="always")
def _unpack_step(row: Array) -> Any:
    """Return a step's weights as a tuple, which can stay in registers."""
    return row[0], row[1], row[2]


@numba.njit(inline="always")
def _add_dot_product(total: float, weights: Any, values: Any) -> float:
    for index in range(STEP):
        total += weights[index] * values[index]
    return total


@numba.njit(inline="always")
def _sum_by_image(sums: Array, form: int, point: int) -> Any:
    """Return the eight kinds' sums under each image's signs: a Walsh-Hadamard transform."""
    a = sums[0, form, point]
    b = sums[1, form, point]
    c = sums[2, form, point]
    d = sums[3, form, point]
    e = sums[4, form, point]
    f = sums[5, form, point]
    g = sums[6, form, point]
    h = sums[7, form, point]
    a, b, c, d, e, f, g, h = a + b, a - b, c + d, c - d, e + f, e - f, g + h, g - h
    a, b, c, d, e, f, g, h = a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h
    return a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h


@compile_kernel
def add_agreeing_changes(
    weights: Array, products: Array, kinds: Array, sums: Array, totals: Array
) -> None:
    """Add to each system's total its mean change over the images of some points.

    `weights` is (system, step, i_x or i_y or the change, STEP), `products` is (step, STEP, POINTS),
    and each step has one of the `kinds`. `sums` is room for (kind, 3, POINTS).
    """
    for system in range(len(weights)):
        sums[:] = 0
        for step in range(len(kinds)):
            step_weights = weights[system, step]
            x_weights = _unpack_step(step_weights[0])
            y_weights = _unpack_step(step_weights[1])
            change_weights = _unpack_step(step_weights[2])
            step_products = products[step]
            kind_sums = sums[kinds[step]]
            for point in range(POINTS):
                values = step_products[0, point], step_products[1, point], step_products[2, point]
                kind_sums[0, point] = _add_dot_product(kind_sums[0, point], x_weights, values)
                kind_sums[1, point] = _add_dot_product(kind_sums[1, point], y_weights, values)
                kind_sums[2, point] = _add_dot_product(kind_sums[2, point], change_weights, values)
        total = np.float32(0)
        for point in range(POINTS):
            i_x = _sum_by_image(sums, 0, point)
            i_y = _sum_by_image(sums, 1, point)
            change = _sum_by_image(sums, 2, point)
            for image in range(8):
                x, y, c = i_x[image], i_y[image], change[image]
                # The change and i_xy add up to i_x + i_y, so if each pair agrees, all four do.
                total += c if ((x < 0) == (y < 0)) & ((c < 0) == (x + y < c)) else np.float32(0)
        totals[system] += total / 8

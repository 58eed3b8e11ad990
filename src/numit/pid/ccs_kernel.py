"""CCS's inner loop, compiled. Its sums then stay in the cache, and each pass is a vector loop."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from numit.arrays import Array

# The products in a step, whose 3 x 9 weights just fit a processor's vector registers.
STEP, POINTS = 9, 256
_ALIGNMENT = 16  # numbers, which fill one line of the cache


def _compiled(function: Callable[..., Any]) -> Any:
    options: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:  # There is no folder that the compiled code could be kept in.
        return numba.njit(function, **options)


def aligned_zeros(*shape: int) -> Array:
    spare = np.zeros(np.prod(shape) + _ALIGNMENT, np.float32)
    return spare[-(spare.ctypes.data // 4) % _ALIGNMENT :][: np.prod(shape)].reshape(shape)


@numba.njit(inline="always")
def _nine(v: Array) -> Any:
    return v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]


@numba.njit(inline="always")
def _plus_dot(total: float, weights: Any, values: Any) -> float:
    for at in range(STEP):
        total += weights[at] * values[at]
    return total


@numba.njit(inline="always")
def _images(sums: Array, form: int, point: int) -> Any:
    """The eight kinds' sums under each image's signs, which are a Walsh-Hadamard transform."""
    a, b, c, d = (
        sums[0, form, point],
        sums[1, form, point],
        sums[2, form, point],
        sums[3, form, point],
    )
    e, f, g, h = (
        sums[4, form, point],
        sums[5, form, point],
        sums[6, form, point],
        sums[7, form, point],
    )
    a, b, c, d, e, f, g, h = a + b, a - b, c + d, c - d, e + f, e - f, g + h, g - h
    a, b, c, d, e, f, g, h = a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h
    return a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h


@_compiled
def add_agreeing_changes(
    weights: Array, products: Array, kinds: Array, sums: Array, totals: Array
) -> None:
    """To each system's total, add its mean change over the images of some points.

    `weights` is (system, step, i_x or i_y or the change, STEP), `products` is (step, STEP, POINTS),
    and each step has one of the `kinds`. `sums` is room for (kind, 3, POINTS).
    """
    for system in range(len(weights)):
        sums[:] = 0
        for step in range(len(kinds)):
            own, p, out = weights[system, step], products[step], sums[kinds[step]]
            of_x, of_y, of_change = _nine(own[0]), _nine(own[1]), _nine(own[2])
            for at in range(POINTS):
                values = (
                    p[0, at],
                    p[1, at],
                    p[2, at],
                    p[3, at],
                    p[4, at],
                    p[5, at],
                    p[6, at],
                    p[7, at],
                    p[8, at],
                )
                out[0, at] = _plus_dot(out[0, at], of_x, values)
                out[1, at] = _plus_dot(out[1, at], of_y, values)
                out[2, at] = _plus_dot(out[2, at], of_change, values)
        total = np.float32(0)
        for at in range(POINTS):
            i_x, i_y, change = _images(sums, 0, at), _images(sums, 1, at), _images(sums, 2, at)
            for image in range(8):
                x, y, c = i_x[image], i_y[image], change[image]
                # The change and i_xy add up to i_x + i_y, so if each pair agrees, all four do.
                total += c if ((x < 0) == (y < 0)) & ((c < 0) == (x + y < c)) else np.float32(0)
        totals[system] += total / 8

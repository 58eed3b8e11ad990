"""Information geometry (Niu and Quinn 2019), in the Gaussian form of Kay (2024).

The synergy is the system's distance from the line through the chains Y-X-T and X-Y-T. That is
I(Y;T|X) less the maximum of ½ Σ ln(1 + tμ), where the 1 + μ are the eigenvalues of the second
chain's precision in the coordinates in which the first chain is white.
"""

import numpy as np

from numit.arrays import Array, lower_inverse, triangular_factor
from numit.pid.measure import Measure, combine_with_redundancy
from numit.pid.system import GaussianSystem

_MOST_STEPS = 200
_LEAST_EXCESS = 1e-12
_SETTLED_DECREMENT = 1e-7


def _compute_excesses(system: GaussianSystem) -> Array:
    """Return the μ, from singular values, which keep twice the digits that eigenvalues would."""
    d_s, d_t = system.dims[0] + system.dims[1], system.dims[2]
    signal = system.factor[:, d_s:, :d_s]
    signal_from_x, signal_from_y = (signal @ basis @ basis.mT for basis in map(system.basis, "xy"))
    whiten = lower_inverse(system.target_given("y"))
    disagreement = whiten @ (signal_from_x - signal_from_y)
    if d_s > d_t:
        disagreement = triangular_factor(disagreement)
    size = disagreement.shape[-1]
    root = np.tile(np.eye(size + d_t), (len(signal), 1, 1))
    root[:, size:, :size] = disagreement
    root[:, size:, size:] = whiten @ system.target_given("x")
    return np.square(np.linalg.svdvals(root)) - 1


def _maximise_along_line(excesses: Array) -> Array:
    """Return each system's maximum of ½ Σ ln(1 + tμ) over t.

    Damped Newton steps never leave the range where every 1 + tμ is positive.
    """
    # Where the chains coincide, the μ are rounding errors, whose size the maximum would ignore.
    excesses = excesses * (np.abs(excesses).max(axis=1, keepdims=True) > _LEAST_EXCESS)
    t = np.full((len(excesses), 1), 0.5)
    for _ in range(_MOST_STEPS):
        slopes = excesses / (1 + t * excesses)
        curvature = np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-300
        decrement = slopes.sum(axis=1, keepdims=True) / curvature
        t += decrement / (1 + np.abs(decrement)) / curvature
        if np.abs(decrement).max() < _SETTLED_DECREMENT:
            return np.log1p(t * excesses).sum(axis=1) / 2
    raise ArithmeticError("The search for IG's synergy did not settle. Please report it.")


def _compute_terms(system: GaussianSystem) -> Array:
    """Return I_x, I_y and the redundancy, as (term, system)."""
    maximum = _maximise_along_line(_compute_excesses(system))
    i_x, i_y = system.information("x"), system.information("y")
    return np.stack([i_x, i_y, i_y - maximum])


IG = Measure(
    "ig",
    _compute_terms,
    combine_with_redundancy,
    title="information geometry",
    reference="Kay (2024), Entropy 26:542",
)

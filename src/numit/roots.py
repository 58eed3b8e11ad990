"""One root search for a whole batch of increasing functions.

`scipy.optimize.elementwise.find_root` needs brackets, and importing it takes longer than most
of our jobs. The functions solved here are nearly straight, so secants from a guess suffice.
"""

from collections.abc import Callable

import numpy as np

from numit.arrays import Array

_MOST_STEPS = 200
_LONGEST_STEP = 20.0
# A secant has stalled unless it brings the residual below this share of the last one.
_STALLED_SHARE = 0.9


def solve_increasing(
    residual: Callable[[Array, Array], Array],
    guess: Array,
    *,
    slope: float = 1.0,
    lower: Array | float = -np.inf,
    upper: Array | float = np.inf,
    tolerance: float = 1e-10,
) -> Array:
    """Return x with |residual(x, members)| <= tolerance for every member of a 1-D batch.

    `residual` gets the points to try and the indices of the members they belong to. `slope`
    sets the first step. A secant that leaves the bracket, or stalls, gives way to bisection.
    Where rounding keeps the residual above the tolerance, the search ends on a closed bracket.
    """
    roots = np.array(guess, dtype=float)
    members = np.arange(roots.size)
    x = roots.copy()
    low, high = np.full_like(x, lower), np.full_like(x, upper)
    value = residual(x, members)
    slopes = np.full_like(x, slope)
    stalled = np.zeros_like(x, dtype=bool)
    for _ in range(_MOST_STEPS):
        roots[members] = x
        low = np.where(value < 0, x, low)
        high = np.where(value > 0, x, high)
        is_closed = high - low <= 4 * np.spacing(np.abs(x))
        done = (np.abs(value) <= tolerance) | is_closed
        if done.all():
            return roots
        members, x, value, slopes, stalled, low, high = (
            state[~done] for state in (members, x, value, slopes, stalled, low, high)
        )
        with np.errstate(all="ignore"):
            step = np.clip(-value / np.fmax(slopes, 1e-300), -_LONGEST_STEP, _LONGEST_STEP)
            secant = x + step
            trusted = (low < secant) & (secant < high) & ~stalled
            next_x = np.where(trusted | np.isinf(high - low), secant, (low + high) / 2)
        next_value = residual(next_x, members)
        with np.errstate(all="ignore"):
            slopes = (next_value - value) / (next_x - x)
        stalled = trusted & ~(np.abs(next_value) < _STALLED_SHARE * np.abs(value))
        x, value = next_x, next_value
    raise ArithmeticError(f"The root search failed for {members.size} systems. Please report it.")


def log_snr(tmi: Array | float) -> Array:
    """Return log(e^(2 TMI) - 1), on which scale TMI is nearly straight in a system's log gain."""
    doubled = 2 * np.maximum(tmi, 1e-300)
    return doubled + np.log(-np.expm1(-doubled))


def solve_for_tmi(
    compute_tmi: Callable[[Array, Array], Array],
    tmi: float,
    first_gain: Array,
    n_modes: float,
    highest_guess: Array | float = np.inf,
) -> Array:
    """Return the x at which `compute_tmi` gives `tmi` for each system.

    At a low x, the TMI tends to ½ eˣ `first_gain`. The search is nearly straight if the TMI is
    taken as shared among `n_modes` modes.
    """
    wanted = log_snr(tmi / n_modes)
    return solve_increasing(
        lambda x, members: log_snr(compute_tmi(x, members) / n_modes) - wanted,
        np.minimum(wanted - np.log(first_gain / n_modes), highest_guess),
        tolerance=1e-8 / n_modes + 1e-13 / tmi,
    )

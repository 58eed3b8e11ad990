"""The one test of subjects' values: within subjects or between groups, for any array of them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import optimize, stats

from numit.arrays import Array

# Values that spread less than this differ by rounding alone.
NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Estimate:
    """An `effect` with its standard `error`, which is NaN where the subjects do not vary."""

    effect: Array
    error: Array
    df: Array | int
    test: str

    @property
    def is_tested(self) -> Array:
        return ~np.isnan(self.error)

    @property
    def p_value(self) -> Array:
        return self.p_beyond(0)

    def p_beyond(self, allowed: Array | float) -> Array:
        """A minimum-effect test of |effect| <= allowed. With zero it is the two-sided t-test."""
        size = np.abs(self.effect)
        near, far = ((size + sign * allowed) / self.error for sign in (-1, 1))
        return stats.t.sf(near, self.df) + stats.t.sf(far, self.df)

    def interval(self) -> tuple[Array, Array]:
        """At 95%."""
        reach = stats.t.ppf(0.975, self.df) * self.error
        return self.effect - reach, self.effect + reach

    def columns(self) -> dict[str, Any]:
        """As the tables name them."""
        low, high = self.interval()
        t = self.effect / self.error
        return {"ci_low": low, "ci_high": high, "t": t, "df": self.df, "p_value": self.p_value}


def _mean(values: Array) -> tuple[Array, Array, int]:
    """With its variance and degrees of freedom."""
    return values.mean(axis=0), values.var(axis=0, ddof=1) / len(values), len(values) - 1


def _welch(own: Array, others: Array) -> tuple[Array, Array, Array]:
    (first, variance, df), (second, other_variance, other_df) = _mean(own), _mean(others)
    total = variance + other_variance
    share = variance / np.maximum(total, 1e-300)
    return first - second, total, 1 / (share**2 / df + (1 - share) ** 2 / other_df)


def _regression(values: Array, design: Array) -> tuple[Array, Array, int]:
    """The first coefficient of least squares, with its HC3 variance."""
    weights = np.linalg.pinv(design)
    influence = weights[0] / (1 - np.einsum("ij,ji->i", design, weights))
    residuals = values - np.tensordot(design @ weights, values, 1)
    variance = np.tensordot(influence**2, residuals**2, 1)
    return np.tensordot(weights[0], values, 1), variance, len(design) - design.shape[1]


def estimate(values: Array, design: Array | None = None) -> Estimate:
    """`values` has subjects along its first axis, and each of its other entries is tested.

    `design` is from `design_of`: its first column marks the group, or everyone where the values
    are differences within subjects, and covariates come last. None tests the mean.
    """
    in_group = np.ones(len(values), bool) if design is None else design[:, 0] == 1
    sides = [values[side] for side in (in_group, ~in_group) if side.any()]
    found: tuple[Any, ...]
    if design is not None and design.shape[1] > len(sides):
        found, test = _regression(values, design), "OLS, HC3"
    elif len(sides) == 2:
        found, test = _welch(*sides), "Welch"
    else:
        found, test = _mean(values), "t-test"
    effect, variance, df = found
    varies = np.max([side.std(axis=0) for side in sides], axis=0) >= NO_SPREAD
    error = np.where(varies, np.sqrt(np.maximum(variance, 1e-300)), np.nan)[()]
    return Estimate(effect[()], error, df, "paired " * (len(sides) == 1) + test)


@cache
def errors_to_detect(df: float) -> float:
    """The true effect, in standard errors, that a test at p < 0.05 finds four times in five."""
    critical = stats.t.ppf(0.975, df)
    return optimize.brentq(lambda shift: stats.nct.sf(critical, df, shift) - 0.8, 1, 30)

"""The one test of subjects' values: within subjects or between groups, for any array of them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import optimize, stats

from numit.arrays import Array
from numit.stats.mixed import mixed_fit

# Values that spread less than this differ by rounding alone.
NO_SPREAD = 1e-12
NO_VARIATION = "the subjects do not vary, so no test"
UNDEFINED = "the value is undefined for some subjects, so no test"


@dataclass(frozen=True)
class Estimate:
    """An `effect` with its standard `error`, which is NaN where the subjects do not vary."""

    effect: Array
    error: Array
    df: Array | int
    test: str
    why_untested: Array | str = NO_VARIATION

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


def _sides(design: Array) -> list[Array]:
    """The rows of the group, and those of any other."""
    return [side for side in (design[:, 0] == 1, design[:, 0] != 1) if side.any()]


def _has_covariates(design: Array) -> bool:
    return design.shape[1] > len(_sides(design))


def weights_of_test(design: Array) -> tuple[Array, Array]:
    """Those of the values in the effect, and those of the squared residuals in its variance.

    Without covariates they give the paired test or Welch's, which are HC2. With any, they are HC3.
    """
    inverse = np.linalg.pinv(design)
    left = 1 - np.einsum("ij,ji->i", design, inverse)
    return inverse[0], inverse[0] ** 2 / left ** (1 + _has_covariates(design))


def _why_untested(values: Array) -> Array:
    return np.where(np.isnan(values).any(axis=0), UNDEFINED, NO_VARIATION)[()]


def _mixed(values: Array, design: Array, people: Array) -> Estimate:
    fit, varies = mixed_fit(values, design, people), values.std(axis=0) >= NO_SPREAD
    # With a row or two for each regressor, the fit can end without any degree of freedom.
    error = np.where(varies & (fit.df > 0), np.sqrt(fit.variance), np.nan)
    why = np.where(varies, "the mixed model did not converge, so no test", _why_untested(values))
    return Estimate(fit.effect[()], error[()], fit.df[()], "mixed model", why[()])


def estimate(values: Array, design: Array | None = None, people: Array | None = None) -> Estimate:
    """`values` has subjects along its first axis, and each of its other entries is tested.

    `design` is from `design_of`: its first column marks the group, or everyone where the values
    are differences within subjects, and covariates come last. None tests the mean. `people` says
    whose each row is, where some have several.
    """
    design = np.ones((len(values), 1)) if design is None else design
    if people is not None:
        return _mixed(values, design, people)
    sides, (of_effect, of_residuals) = _sides(design), weights_of_test(design)
    residuals = values - np.tensordot(design, np.tensordot(np.linalg.pinv(design), values, 1), 1)
    parts = [np.tensordot(of_residuals[side], residuals[side] ** 2, 1) for side in sides]
    variance = np.maximum(np.sum(parts, axis=0), 1e-300)
    df: Any = len(design) - design.shape[1]
    test = "OLS, HC3" if _has_covariates(design) else "Welch" if len(sides) == 2 else "t-test"
    if test == "Welch":
        share = parts[0] / variance
        df = 1 / (share**2 / (sides[0].sum() - 1) + (1 - share) ** 2 / (sides[1].sum() - 1))
    varies = np.max([values[side].std(axis=0) for side in sides], axis=0) >= NO_SPREAD
    effect, error = np.tensordot(of_effect, values, 1), np.where(varies, np.sqrt(variance), np.nan)
    return Estimate(
        effect[()], error[()], df, "paired " * (len(sides) == 1) + test, _why_untested(values)
    )


def error_of(test: Any) -> float:
    """The standard error of a table's row, which holds only its interval."""
    return (test.ci_high - test.ci_low) / 2 / stats.t.ppf(0.975, test.df)


@cache
def errors_to_detect(df: float) -> float:
    """The true effect, in standard errors, that a test at p < 0.05 finds four times in five.

    It is NaN with far less than one degree of freedom, as a mixed model of a few people can have.
    """
    critical = stats.t.ppf(0.975, df)
    if not stats.nct.sf(critical, df, 30) > 0.8:
        return np.nan
    return optimize.brentq(lambda shift: stats.nct.sf(critical, df, shift) - 0.8, 1, 30)

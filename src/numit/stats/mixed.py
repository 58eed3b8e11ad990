"""A regression with a random intercept for each person, by REML, for many columns at once.

statsmodels fits one column at a time and gives z-tests, which reject too often in small groups.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_minimum

from numit.arrays import Array, cut_into_chunks

# The persons' variance is sinh² of these times the residual one, which puts zero inside the range.
_GRID = np.linspace(-0.5, 10, 22)


class MixedFit(NamedTuple):
    """The first coefficient, and if it `converged` Kenward and Roger's variance and df."""

    effect: Array
    variance: Array
    df: Array
    converged: Array


class _Rotated:
    """The model in rotated rows, whose errors are independent with variance 1 + ratio·size."""

    def __init__(self, values: Array, regressors: Array, persons: Array) -> None:
        self.sizes, rotation = np.linalg.eigh((persons[:, None] == persons).astype(float))
        self.sizes = self.sizes.round()
        self.values, self.regressors = values.T @ rotation, rotation.T @ regressors

    def products(self, weights: Array) -> Array:
        """Return XᵀWX for each row of weights."""
        # Another order of these sums would move the optimum, and so the results, by about 1e-7.
        return np.einsum("cn,ni,nj->cij", weights, self.regressors, self.regressors, optimize=True)

    def solve(self, place: Array, columns: Array) -> tuple[Array, Array, Array, Array]:
        """Return the weights, the coefficients, their unscaled covariance and the residual sum."""
        weights = 1 / (1 + np.sinh(place)[:, None] ** 2 * self.sizes)
        values, inverse = self.values[columns.astype(int)], np.linalg.inv(self.products(weights))
        coefficients = np.matvec(inverse, (weights * values) @ self.regressors)
        residual_sum = np.vecdot(weights, (values - coefficients @ self.regressors.T) ** 2)
        return weights, coefficients, inverse, np.maximum(residual_sum, 1e-300)

    def deviance(self, place: Array, columns: Array) -> Array:
        weights, _, inverse, residual_sum = self.solve(place, columns)
        df = np.subtract(*self.regressors.shape)
        return (
            df * np.log(residual_sum) - np.log(weights).sum(axis=1) - np.linalg.slogdet(inverse)[1]
        )

    def kenward_roger(self, weights: Array, inverse: Array) -> tuple[Array, Array]:
        """Return the first coefficient's unscaled variance, as they correct it, and its df."""
        parts = np.ones_like(self.sizes), self.sizes
        moved = [inverse @ self.products(weights**2 * part) for part in parts]
        information, added = np.empty((2, len(weights), 2, 2))
        for j, k in np.ndindex(2, 2):
            both = weights**2 * parts[j] * parts[k]
            twice, once = moved[j] @ moved[k], inverse @ self.products(weights * both)
            traced = np.trace(twice - 2 * once, axis1=1, axis2=2)
            information[:, j, k] = (both.sum(axis=1) + traced) / 2
            added[:, j, k] = ((once - twice) @ inverse)[:, 0, 0]
        uncertainty = np.linalg.pinv(information, 1e-40)
        slopes = np.transpose([(matrix @ inverse)[:, 0, 0] for matrix in moved])
        df = 2 * inverse[:, 0, 0] ** 2 / np.vecdot(slopes, np.matvec(uncertainty, slopes))
        return inverse[:, 0, 0] + 2 * (uncertainty * added).sum(axis=(1, 2)), df


def _fit_columns(values: Array, regressors: Array, persons: Array) -> Array:
    rotated, columns = _Rotated(values, regressors, persons), np.arange(values.shape[1])
    coarse = [rotated.deviance(np.full(len(columns), place), columns) for place in _GRID[1:]]
    best = np.argmin(coarse, axis=0) + 1
    around = [_GRID[np.minimum(best + step, len(_GRID) - 1)] for step in (-1, 0, 1)]
    with np.errstate(invalid="ignore"):  # Where the deviance is flat.
        found = find_minimum(rotated.deviance, around, args=(columns,), tolerances={"xatol": 1e-7})
    # At the grid's end a person's values differ by the effect alone, and leave no error.
    converged = found.success & (best < len(_GRID) - 1)
    weights, coefficients, inverse, residual_sum = rotated.solve(
        np.where(converged, found.x, 0), columns
    )
    variance, df = rotated.kenward_roger(weights, inverse)
    tested = np.where(
        converged, [variance * residual_sum / np.subtract(*regressors.shape), df], np.nan
    )
    return np.vstack([coefficients[:, 0], tested, converged])


def fit_mixed_model(values: Array, regressors: Array, persons: Array) -> MixedFit:
    """Fit each column of `values`, whose rows are those of the `regressors` and the `persons`."""
    flat = np.nan_to_num(values.reshape(len(values), -1))
    parts = [
        _fit_columns(flat[:, at], regressors, persons)
        for at in cut_into_chunks(flat.shape[1], len(flat))
    ]
    effect, variance, df, converged = np.hstack(parts).reshape(4, *values.shape[1:])
    missing = np.where(np.isnan(values).any(axis=0), np.nan, 0)
    return MixedFit(effect + missing, variance + missing, df, converged > 0)

"""Correcting many tests at once, by rearranging whole subjects (Nichols and Holmes 2002)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array, cut_into_chunks
from numit.stats.estimate import compute_residuals, compute_weights

# Statistics this close count as equal.
_ROUNDING = 1e-10
_REARRANGEMENTS_AT_ONCE = 128


@dataclass(frozen=True)
class Rearrangements:
    """In each, the test sees the value `signs[k] * values[k]` of row k in row `places[k]`.

    The first is the observed arrangement.
    """

    signs: Array
    places: Array

    def __len__(self) -> int:
        return len(self.signs)

    def weights(self, weights: Array, some: slice) -> Array:
        """Rearrange the test's few weights, which is cheaper than rearranging all the values."""
        return self.signs[some] * weights[self.places[some]]


def _exchange_rows(persons: Array, count: int, rng: np.random.Generator) -> Array:
    """Draw places in which anyone in both groups may swap rows, and the others change group."""
    places = np.tile(np.arange(len(persons)), (count, 1))
    first, second = np.nonzero(np.triu(persons[:, None] == persons, 1))
    alone = np.setdiff1d(places[0], [*first, *second])
    places[1:, alone] = rng.permuted(places[1:, alone], axis=1)
    swapped = rng.random((count - 1, len(first))) < 0.5
    places[1:, first], places[1:, second] = np.where(
        swapped, [[second], [first]], [[first], [second]]
    )
    return places


def draw_rearrangements(
    regressors: Array, count: int, rng: np.random.Generator, persons: Array | None = None
) -> Rearrangements:
    """Draw sign flips of differences within subjects, or else permutations between groups."""
    size = len(regressors)
    is_within = (regressors[:, 0] == 1).all()
    if is_within and 2**size <= count:
        # All sign patterns fit in `count`, so list them: the bits of each number are its flips.
        signs = 1 - 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1)
        return Rearrangements(signs, np.tile(np.arange(size), (len(signs), 1)))
    signs, places = np.ones((count, size), int), np.tile(np.arange(size), (count, 1))
    if is_within:
        signs[1:] = rng.choice([-1, 1], (count - 1, size))
    else:
        places = _exchange_rows(np.arange(size) if persons is None else persons, count, rng)
    return Rearrangements(signs, places)


def _remove_covariates(values: Array, regressors: Array) -> Array:
    """Regress the covariates out, as only the rest can be exchanged (Freedman and Lane 1983)."""
    nuisance = regressors[:, 1:]
    return compute_residuals(values, nuisance) if nuisance.size else values


def _find_low_rank_part(regressors: Array, residual_weights: Array) -> tuple[Array, Array]:
    """Find the few signs and directions that give the variance without computing residuals.

    The variance is then Σ residual_weights y², plus Σ sign (direction · y)².
    """
    to_residuals = np.eye(len(regressors)) - regressors @ np.linalg.pinv(regressors)
    quadratic_form = to_residuals * residual_weights @ to_residuals
    factors, directions = np.linalg.eigh(quadratic_form - np.diag(residual_weights))
    kept = np.abs(factors) > 1e-10 * np.abs(factors).max()
    return np.sign(factors[kept]), directions.T[kept] * np.sqrt(np.abs(factors[kept, None]))


def _compute_squared_t(
    values: Array, regressors: Array, plan: Rearrangements, some: slice
) -> Iterator[tuple[slice, Array, Array]]:
    """Yield a few columns at a time, with their t² and effect as (rearrangement, column)."""
    effect_weights, residual_weights = compute_weights(regressors)
    signs, directions = _find_low_rank_part(regressors, residual_weights)
    for_effect = plan.weights(effect_weights, some)
    for_variance = [plan.weights(direction, some) for direction in directions]
    for_squares = residual_weights[plan.places[some]]
    if np.allclose(residual_weights, residual_weights[0], rtol=1e-13, atol=0):
        for_squares = for_squares[:1]
    for columns in cut_into_chunks(values.shape[1], len(for_effect), 2**15):
        block = values[:, columns]
        variance = for_squares @ block**2
        for sign, weights in zip(signs, for_variance, strict=True):
            term = weights @ block
            np.square(term, out=term)
            variance = (np.add if sign > 0 else np.subtract)(variance, term, out=term)
        # The values have unit size, so anything less is rounding error.
        np.maximum(variance, 1e-16, out=variance)
        effect = for_effect @ block
        yield columns, np.divide(np.square(effect), variance, out=variance), effect


@dataclass(frozen=True)
class Batch:
    """Some rearrangements: each one's `largest` |t|, and where |t| passes the threshold.

    That is in the `columns` of the `rearrangements`, which count from the batch's first.
    """

    largest: Array
    rearrangements: Array
    columns: Array
    is_positive: Array


class RearrangedTests:
    """The t of `compute_weights` for each column of (subject, column) values, which all vary."""

    def __init__(self, values: Array, regressors: Array, plan: Rearrangements) -> None:
        residuals = _remove_covariates(values, regressors)
        self._values = residuals / np.maximum(np.linalg.norm(residuals, axis=0), 1e-300)
        self._regressors, self._plan = regressors, plan

    def run_batches(self, threshold: float = np.inf) -> Iterator[Batch]:
        """Run the tests under every rearrangement, a batch at a time."""
        for some in cut_into_chunks(len(self._plan), 1, _REARRANGEMENTS_AT_ONCE):
            largest, beyond = np.zeros(some.stop - some.start), [np.empty((3, 0), int)]
            for at, squares, effect in _compute_squared_t(
                self._values, self._regressors, self._plan, some
            ):
                np.maximum(largest, squares.max(axis=1), out=largest)
                if np.isfinite(threshold):
                    cells = np.flatnonzero(squares > threshold**2)
                    rows, columns = np.divmod(cells, squares.shape[1])
                    beyond.append(np.array([rows, at.start + columns, effect.flat[cells] > 0]))
            yield Batch(np.sqrt(largest), *np.hstack(beyond))

    def p_fwe(self, largest: Array) -> Array:
        """Return, for each column, the share of these `largest` |t| that reach its observed one."""
        blocks = _compute_squared_t(self._values, self._regressors, self._plan, slice(1))
        observed = np.sqrt(np.hstack([np.empty(0), *(squares[0] for _, squares, _ in blocks)]))
        reaching = len(largest) - np.searchsorted(np.sort(largest), observed * (1 - _ROUNDING))
        return np.maximum(reaching, 1) / len(largest)

"""Correcting many tests at once, by rearranging whole subjects (Nichols and Holmes 2002)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array, chunks
from numit.stats.estimate import weights_of_test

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
        """Rearranging the test's few weights is cheaper than rearranging all the values."""
        return self.signs[some] * weights[self.places[some]]


def _exchanged(people: Array, count: int, rng: np.random.Generator) -> Array:
    """Those in both groups swap their two rows, and the others change their group."""
    places = np.tile(np.arange(len(people)), (count, 1))
    first, second = np.nonzero(np.triu(people[:, None] == people, 1))
    alone = np.setdiff1d(places[0], [*first, *second])
    places[1:, alone] = rng.permuted(places[1:, alone], axis=1)
    swapped = rng.random((count - 1, len(first))) < 0.5
    places[1:, first], places[1:, second] = np.where(
        swapped, [[second], [first]], [[first], [second]]
    )
    return places


def rearrangements(
    design: Array, count: int, rng: np.random.Generator, people: Array | None = None
) -> Rearrangements:
    """Differences within subjects change their sign, and subjects change their group."""
    size, is_within = len(design), (design[:, 0] == 1).all()
    if is_within and 2**size <= count:
        signs = 1 - 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1)
        return Rearrangements(signs, np.tile(np.arange(size), (len(signs), 1)))
    signs, places = np.ones((count, size), int), np.tile(np.arange(size), (count, 1))
    if is_within:
        signs[1:] = rng.choice([-1, 1], (count - 1, size))
    else:
        places = _exchanged(np.arange(size) if people is None else people, count, rng)
    return Rearrangements(signs, places)


def _without_nuisance(values: Array, design: Array) -> Array:
    """What the covariates leave is what can be exchanged (Freedman and Lane 1983)."""
    nuisance = design[:, 1:]
    return values - nuisance @ (np.linalg.pinv(nuisance) @ values) if nuisance.size else values


def _low_rank_part(design: Array, of_residuals: Array) -> tuple[Array, Array]:
    """The variance is Σ of_residuals y², plus Σ factor (direction · y)² over a few directions."""
    left = np.eye(len(design)) - design @ np.linalg.pinv(design)
    factors, directions = np.linalg.eigh(left * of_residuals @ left - np.diag(of_residuals))
    kept = np.abs(factors) > 1e-10 * np.abs(factors).max()
    return np.sign(factors[kept]), directions.T[kept] * np.sqrt(np.abs(factors[kept, None]))


def _signed_squares(
    values: Array, design: Array, plan: Rearrangements, some: slice
) -> Iterator[tuple[slice, Array, Array]]:
    """For a few columns at a time: t² and the effect, as (rearrangement, column)."""
    of_effect, of_residuals = weights_of_test(design)
    signs, directions = _low_rank_part(design, of_residuals)
    for_effect, *for_variance = (plan.weights(own, some) for own in (of_effect, *directions))
    for_squares = of_residuals[plan.places[some]]
    if np.allclose(of_residuals, of_residuals[0], rtol=1e-13, atol=0):
        for_squares = for_squares[:1]
    for columns in chunks(values.shape[1], len(for_effect), 2**15):
        own = values[:, columns]
        variance = for_squares @ own**2
        for sign, weights in zip(signs, for_variance, strict=True):
            term = weights @ own
            np.square(term, out=term)
            variance = (np.add if sign > 0 else np.subtract)(variance, term, out=term)
        # The values have unit size, so anything less is rounding error.
        np.maximum(variance, 1e-16, out=variance)
        effect = for_effect @ own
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


class Permutations:
    """The t of `weights_of_test` for each column of (subject, column) values, which all vary."""

    def __init__(self, values: Array, design: Array, plan: Rearrangements) -> None:
        left = _without_nuisance(values, design)
        self._values = left / np.maximum(np.linalg.norm(left, axis=0), 1e-300)
        self._design, self._plan = design, plan

    def batches(self, threshold: float = np.inf) -> Iterator[Batch]:
        for some in chunks(len(self._plan), 1, _REARRANGEMENTS_AT_ONCE):
            largest, beyond = np.zeros(some.stop - some.start), [np.empty((3, 0), int)]
            for at, squares, effect in _signed_squares(
                self._values, self._design, self._plan, some
            ):
                np.maximum(largest, squares.max(axis=1), out=largest)
                if np.isfinite(threshold):
                    cells = np.flatnonzero(squares > threshold**2)
                    rows, columns = np.divmod(cells, squares.shape[1])
                    beyond.append(np.array([rows, at.start + columns, effect.flat[cells] > 0]))
            yield Batch(np.sqrt(largest), *np.hstack(beyond))

    def p_fwe(self, largest: Array) -> Array:
        """The share of these `largest` |t| that reach each column's own."""
        blocks = _signed_squares(self._values, self._design, self._plan, slice(1))
        observed = np.sqrt(np.hstack([np.empty(0), *(squares[0] for _, squares, _ in blocks)]))
        reaching = len(largest) - np.searchsorted(np.sort(largest), observed * (1 - _ROUNDING))
        return np.maximum(reaching, 1) / len(largest)

"""The VAR(p) null, tuned by A_l ← gˡ A_l."""

import hashlib
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, finite_array, which, whole_number
from numit.errors import InputError, require_choice
from numit.nulls.limits import highest_tmi, require_states
from numit.nulls.linear import WISHART_EXCESS, LinearNull, wishart_factor
from numit.nulls.modes import ModalTuner, Modes
from numit.nulls.series import SeriesTuner, is_moderate
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem
from numit.streams import RngLike, generator
from numit.var.atoms import var_dims, var_measure
from numit.var.model import companion

_TUNINGS_KEPT = 2_000


def _checked_pool(coefficients: ArrayLike, size: int, order: int | None) -> Array:
    if isinstance(coefficients, str) or np.asarray(coefficients, object).ndim < 2:
        raise InputError("`coefficients` must be an array. Stack the models' `.coefficients`.")
    pool = finite_array("coefficients", coefficients)
    if pool.ndim != 4 or pool.shape[2:] != (size, size) or order not in (None, pool.shape[1]):
        raise InputError(
            f"`coefficients` must be (model, {order or 'lag'}, {size}, {size}), not {pool.shape}."
        )
    values, vectors = np.linalg.eig(companion(pool))
    if (odd := (np.abs(values).max(axis=1) < 1e-9) | (np.linalg.cond(vectors) > 1e8)).any():
        raise InputError(
            f"`coefficients` has no dynamics to scale, or no full set of modes{which(odd)}. Leave "
            "such models out: fitted ones always have both."
        )
    return pool


class VarNull(LinearNull):
    """Random VAR(p) models: each A_l has N(0, 1) entries, and the noise covariance is Wishart.

    Parameters
    ----------
    n_channels, order, split
        As in the models to be ranked. X is the first `split` channels, by default half.
    n_samples
        The number of systems.
    wishart
        Degrees of freedom for a d-by-d covariance: "d+1" (the authors' code) or "d" (the paper).
    coefficients : (model, lag, to, from)
        A pool to draw the A_l from instead, such as fits to a baseline. It gives the order.
    rng
        A seed or a `numpy.random.Generator`.
    """

    _most_exact = 0

    def __init__(
        self,
        n_channels: int,
        order: int | None = None,
        n_samples: int = 10_000,
        *,
        split: int | None = None,
        wishart: str = "d+1",
        coefficients: ArrayLike | None = None,
        rng: RngLike = None,
    ) -> None:
        super().__init__(n_samples)
        size = whole_number("n_channels", n_channels)
        self._pool = None if coefficients is None else _checked_pool(coefficients, size, order)
        if order is None:
            order = 1 if self._pool is None else self._pool.shape[1]
        self.order = whole_number("order", order)
        self.dims = var_dims(size, order, split)
        require_states(size, order)
        self.max_tmi = highest_tmi(size)
        require_choice("wishart", wishart, WISHART_EXCESS)
        self._wishart, self._seed = wishart, int(generator(rng).integers(2**63))
        self._modes: dict[int, Modes] = {}
        self._tunings: dict[tuple[type, float, int], Array] = {}

    @cached_property
    def _draws(self) -> tuple[Array, Array]:
        """Drawn on first use, because a null with a stored table has no need of them."""
        random, size = generator(self._seed), self.dims[2]
        if self._pool is None:
            lags = random.standard_normal((self.n_samples, self.order, size, size))
        else:
            lags = self._pool[random.integers(len(self._pool), size=self.n_samples)]
        return lags, wishart_factor(random, self.n_samples, size, self._wishart)

    def keep_nodes_by(self, keeper: Callable[[object, str, Callable[[], Array]], Array]) -> None:
        """`keeper` gets these systems' identity, a node's name, and the way to evaluate it."""
        pool = None if self._pool is None else hashlib.sha256(self._pool.tobytes()).hexdigest()
        self._keep = partial(keeper, (self.dims, self.n_samples, self._wishart, self._seed, pool))

    def _measure(self, name: str) -> Measure:
        return var_measure(name, self.order)

    def _tuner(self, tmi: float, chunk: slice, measure: Measure) -> SeriesTuner | ModalTuner:
        lags, noise = (draws[chunk] for draws in self._draws)
        # An integral's error depends on the system's factor, and would jump between the tuners.
        if is_moderate(tmi, self.dims[2]) and not measure.rough_terms:
            return SeriesTuner(lags, noise)
        if chunk.start not in self._modes:
            self._modes[chunk.start] = Modes(lags, noise)
        return ModalTuner(self._modes[chunk.start])

    def _tuned(self, tmi: float, chunk: slice, measure: Measure) -> GaussianSystem:
        """The last tunings are kept, since the next measure will ask for the same TMIs."""
        tuner = self._tuner(tmi, chunk, measure)
        if (key := (type(tuner), tmi, chunk.start)) not in self._tunings:
            if len(self._tunings) == _TUNINGS_KEPT:
                del self._tunings[next(iter(self._tunings))]
            self._tunings[key] = tuner.tune(tmi)
        return tuner.system(self._tunings[key], self.dims)

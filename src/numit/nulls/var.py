"""The VAR(p) null, tuned by the spectral radius g.

Scale the companion matrix to radius 1 and write it as P Λ P⁻¹. With w = P⁻¹ √V and δ = 1 - g²,
the stationary covariance is P M Pᴴ, where M_ij = (w wᴴ)_ij / (δ + g² (1 - λ_i λ̄_j)). For the
leading modes 1 - |λ|² is set to exactly zero, so the search works in log(g² / δ) long after g
itself has rounded to 1. Scaling A_l by gˡ scales the companion matrix by g, apart from a
rescaling of the lags that changes no information.
"""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import (
    Array,
    finite_array,
    log_det,
    lower_inverse,
    triangular_factor,
    which,
    whole_number,
)
from numit.errors import InputError, require_choice
from numit.nulls.limits import highest_tmi, require_states
from numit.nulls.linear import WISHART_EXCESS, LinearNull, wishart_factor
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem
from numit.roots import log_snr, solve_increasing
from numit.streams import RngLike, generator
from numit.var.atoms import var_dims, var_measure, var_system
from numit.var.model import companion, rescaled

# With several lags and a small g, M is singular to rounding. This keeps it positive definite.
_JITTER = 1e-13


class _Modes:
    """A batch of systems scaled to radius 1, with their leading modes first."""

    def __init__(self, lags: Array, noise: Array) -> None:
        order, self.size = lags.shape[1:3]
        eigenvalues, vectors = np.linalg.eig(companion(lags))
        leading_first = np.argsort(-np.abs(eigenvalues), axis=1, kind="stable")
        eigenvalues = np.take_along_axis(eigenvalues, leading_first, axis=1)
        vectors = np.take_along_axis(vectors, leading_first[:, None], axis=2)
        radius = np.abs(eigenvalues[:, :1])
        vectors *= (radius ** np.repeat(np.arange(order), self.size))[..., None]
        self.eigenvalues = (eigenvalues / radius).astype(complex)[..., None]
        self.transition = companion(rescaled(lags, 1 / radius[:, 0]))
        self.noise = np.pad(noise, ((0, 0), (0, (order - 1) * self.size), (0, 0)))
        self.drive = np.linalg.solve(vectors, self.noise).astype(complex)
        self.basis = vectors.real + vectors.imag  # A real basis for the same modes.
        white_step = lower_inverse(noise) @ self.transition[:, : self.size]
        self.white_signal = white_step @ self.basis
        # The TMI tends to ½ g² times this as g tends to zero.
        self.first_gain = np.square(white_step @ self.noise).sum(axis=(1, 2))


class _Tuner:
    """The stationary state of some modes as a function of the log odds, log(g² / δ)."""

    def __init__(self, modes: _Modes) -> None:
        self.modes = modes
        # In the real basis, M is the real part of w wᴴ / (1 - g² λ λᴴ) + i w wᵀ / (1 - g² λ λᵀ).
        values, drive = modes.eigenvalues, modes.drive
        gaps = 1 - np.stack([values * values.mT.conj(), values * values.mT], axis=1)
        gaps[gaps.real**2 + gaps.imag**2 < 1e-28] = 0
        inputs = np.stack([drive @ drive.mT.conj(), 1j * (drive @ drive.mT)], axis=1)
        # Real arrays, because complex division is slow.
        self._pieces = [inputs.real.copy(), inputs.imag * gaps.imag, gaps.real.copy(), gaps.imag**2]

    def _modal_factor(self, log_odds: Array, members: Array | slice) -> tuple[Array, Array]:
        """chol(M) and g."""
        inputs, cross, gaps, squared_imaginary_gaps = (piece[members] for piece in self._pieces)
        inverse_odds = np.exp(-log_odds)[:, None, None]
        shifted = gaps + inverse_odds[:, None]
        terms = inputs * shifted
        terms += cross
        shifted *= shifted
        shifted += squared_imaginary_gaps
        terms /= shifted
        covariance = (terms[:, 0] + terms[:, 1]) * (1 + inverse_odds)
        steps = np.arange(covariance.shape[-1])
        covariance[:, steps, steps] *= 1 + _JITTER
        return np.linalg.cholesky(covariance), (1 + inverse_odds) ** -0.5

    def tmi(self, log_odds: Array, members: Array) -> Array:
        # A slice takes everyone without a copy.
        chosen = members if len(members) < len(self.modes.basis) else slice(None)
        factor, radius = self._modal_factor(log_odds, chosen)
        signal = radius * (self.modes.white_signal[chosen] @ factor)
        if (gram := signal @ signal.mT.copy()).max() < 1e6:
            # Squaring is quicker, and at this size it costs no digits that matter.
            return log_det(np.linalg.cholesky(gram + np.eye(self.modes.size)))
        noise = np.broadcast_to(np.eye(self.modes.size), (len(signal), *[self.modes.size] * 2))
        return log_det(triangular_factor(np.concatenate([signal, noise], axis=-1)))

    def tune(self, tmi: float) -> Array:
        # The search is nearly straight if the TMI is taken as shared among this many modes.
        shared = max(1, self.modes.size / 4)
        wanted = log_snr(tmi / shared)
        return solve_increasing(
            lambda log_odds, members: log_snr(self.tmi(log_odds, members) / shared) - wanted,
            wanted - np.log(self.modes.first_gain / shared),
            tolerance=1e-8 / shared + 1e-13 / tmi,
        )

    def state_and_signal(self, log_odds: Array) -> tuple[Array, Array]:
        """Factors of the stacked past, and of the part of the next state that it explains."""
        modes = self.modes
        factor, radius = self._modal_factor(log_odds, slice(None))
        transition, state = radius * modes.transition, modes.basis @ factor
        # At a small g the older lags are lost in rounding. Running the model on restores them.
        for _ in range(state.shape[1] // modes.size - 1):
            state = triangular_factor(np.concatenate([transition @ state, modes.noise], axis=-1))
        return state, transition[:, : modes.size] @ state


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
        self._modes: dict[int, _Modes] = {}

    @cached_property
    def _draws(self) -> tuple[Array, Array]:
        """Drawn on first use, because a null with a stored table has no need of them."""
        random, size = generator(self._seed), self.dims[2]
        if self._pool is None:
            lags = random.standard_normal((self.n_samples, self.order, size, size))
        else:
            lags = self._pool[random.integers(len(self._pool), size=self.n_samples)]
        return lags, wishart_factor(random, self.n_samples, size, self._wishart)

    def _identity(self) -> object:
        """Two nulls for which this is equal have the same systems."""
        pool = None if self._pool is None else hashlib.sha256(self._pool.tobytes()).hexdigest()
        return self.dims, self.n_samples, self._wishart, self._seed, pool

    def _measure(self, name: str) -> Measure:
        return var_measure(name, self.order)

    def _tuned(self, tmi: float, chunk: slice) -> GaussianSystem:
        lags, noise = (draws[chunk] for draws in self._draws)
        if chunk.start not in self._modes:
            self._modes[chunk.start] = _Modes(lags, noise)
        tuner = _Tuner(self._modes[chunk.start])
        return var_system(*tuner.state_and_signal(tuner.tune(tmi)), noise, self.dims)

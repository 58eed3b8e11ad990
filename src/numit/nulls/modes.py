"""Tuning VAR models through their modes, which keeps its digits however near instability.

Scale the companion matrix to radius 1 and write it as P Λ P⁻¹. With w = P⁻¹ √V and δ = 1 - g²,
the stationary covariance is P M Pᴴ, where M_ij = (w wᴴ)_ij / (δ + g² (1 - λ_i λ̄_j)). For the
leading modes 1 - |λ|² is set to exactly zero, so the search works in log(g² / δ) long after g
itself has rounded to 1. Scaling A_l by gˡ scales the companion matrix by g, apart from a
rescaling of the lags that changes no information.
"""

import numpy as np

from numit.arrays import Array, log_det, lower_inverse, triangular_factor
from numit.pid.atoms import Dims
from numit.pid.system import GaussianSystem
from numit.roots import solve_for_tmi
from numit.var.atoms import build_var_system
from numit.var.model import build_companion, rescale_lags

# With several lags and a small g, M is singular to rounding. This keeps it positive definite.
_JITTER = 1e-13
# A squared gap below this is a leading mode's, and only rounding keeps it from zero.
_ZERO_SQUARED_GAP = 1e-28
_LARGEST_SAFE_GRAM = 1e6


class Modes:
    """A batch of systems scaled to radius 1, with their leading modes first."""

    def __init__(self, lags: Array, noise: Array) -> None:
        order, self.size = lags.shape[1:3]
        eigenvalues, vectors = np.linalg.eig(build_companion(lags))
        leading_first = np.argsort(-np.abs(eigenvalues), axis=1, kind="stable")
        eigenvalues = np.take_along_axis(eigenvalues, leading_first, axis=1)
        vectors = np.take_along_axis(vectors, leading_first[:, None], axis=2)
        radius = np.abs(eigenvalues[:, :1])
        vectors *= (radius ** np.repeat(np.arange(order), self.size))[..., None]
        self.eigenvalues = (eigenvalues / radius).astype(complex)[..., None]
        self.transition = build_companion(rescale_lags(lags, 1 / radius[:, 0]))
        self.noise = np.pad(noise, ((0, 0), (0, (order - 1) * self.size), (0, 0)))
        self.drive = np.linalg.solve(vectors, self.noise).astype(complex)
        self.basis = vectors.real + vectors.imag  # A real basis for the same modes.
        white_step = lower_inverse(noise) @ self.transition[:, : self.size]
        self.white_signal = white_step @ self.basis
        # The TMI tends to ½ g² times this as g tends to zero.
        self.first_gain = np.square(white_step @ self.noise).sum(axis=(1, 2))


class ModalTuner:
    """The stationary state of some modes as a function of the log odds, log(g² / δ)."""

    def __init__(self, modes: Modes) -> None:
        self.modes = modes
        # In the real basis, M is the real part of w wᴴ / (1 - g² λ λᴴ) + i w wᵀ / (1 - g² λ λᵀ).
        values, drive = modes.eigenvalues, modes.drive
        gaps = 1 - np.stack([values * values.mT.conj(), values * values.mT], axis=1)
        gaps[gaps.real**2 + gaps.imag**2 < _ZERO_SQUARED_GAP] = 0
        inputs = np.stack([drive @ drive.mT.conj(), 1j * (drive @ drive.mT)], axis=1)
        # Real arrays, because complex division is slow.
        self._pieces = [inputs.real.copy(), inputs.imag * gaps.imag, gaps.real.copy(), gaps.imag**2]

    def _factor_modal_covariance(
        self, log_odds: Array, members: Array | slice
    ) -> tuple[Array, Array]:
        """Return chol(M) and g."""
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

    def compute_tmi(self, log_odds: Array, members: Array) -> Array:
        """Return the TMI of some members of the batch at these log odds."""
        # A slice takes everyone without a copy.
        chosen = members if len(members) < len(self.modes.basis) else slice(None)
        factor, radius = self._factor_modal_covariance(log_odds, chosen)
        signal = radius * (self.modes.white_signal[chosen] @ factor)
        gram = signal @ signal.mT.copy()
        size = self.modes.size
        if gram.max() < _LARGEST_SAFE_GRAM:
            # Squaring is quicker, and at this size it costs no digits that matter.
            return log_det(np.linalg.cholesky(gram + np.eye(size)))
        noise = np.broadcast_to(np.eye(size), (len(signal), size, size))
        return log_det(triangular_factor(np.concatenate([signal, noise], axis=-1)))

    def tune(self, tmi: float) -> Array:
        """Return the log odds at which each system has `tmi` nats."""
        n_modes = max(1, self.modes.size / 4)
        return solve_for_tmi(self.compute_tmi, tmi, self.modes.first_gain, n_modes)

    def build_system(self, log_odds: Array, dims: Dims) -> GaussianSystem:
        """Build the batch's stationary systems at these log odds."""
        modes = self.modes
        factor, radius = self._factor_modal_covariance(log_odds, slice(None))
        transition = radius * modes.transition
        state = modes.basis @ factor
        # At a small g the older lags are lost in rounding. Running the model on restores them.
        for _ in range(state.shape[1] // modes.size - 1):
            state = triangular_factor(np.concatenate([transition @ state, modes.noise], axis=-1))
        present = slice(modes.size)
        return build_var_system(
            state, transition[:, present] @ state, modes.noise[:, present], dims
        )

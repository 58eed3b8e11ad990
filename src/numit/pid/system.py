"""A batch of jointly Gaussian (X, Y, T), held as square roots of their covariances."""

from dataclasses import dataclass, field

import numpy as np

from numit.arrays import Array, diagonal, log_det, triangular_factor
from numit.pid.atoms import Dims


@dataclass(frozen=True)
class GaussianSystem:
    """(X, Y, T) = `factor` z for a standard normal z, with one leading batch axis.

    The factor is square. Its last columns are the target's own noise: zero in the rows of the
    sources and triangular in those of the target. Any very large columns come first. Every
    entropy is then a QR of some rows, which keeps its digits where a covariance has none left.

    Variables are named by letters, so "tx" is T followed by X.
    """

    factor: Array
    dims: Dims
    _triangles: dict[str, Array] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_blocks(
        cls, sources: Array, signal: Array, noise: Array, dims: Dims
    ) -> "GaussianSystem":
        """Build (X, Y) = `sources` u and T = `signal` u + `noise` v, for independent u and v."""
        count, size = sources.shape[:2]
        factor = np.zeros((count, sum(dims), sum(dims)))
        factor[:, :size, :size] = sources
        factor[:, size:, :size] = signal
        factor[:, size:, size:] = noise
        return cls(factor, dims)

    def rows(self, variables: str) -> Array:
        """Return some variables' rows. "a" and "b" are the futures of X and Y in a VAR(1)."""
        d_x, d_y, d_t = self.dims
        d_s = d_x + d_y
        spans = {
            "x": range(d_x),
            "y": range(d_x, d_s),
            "t": range(d_s, d_s + d_t),
            "a": range(d_s, d_s + d_x),
            "b": range(d_s + d_x, d_s + d_t),
        }
        width = d_s if set(variables) <= {"x", "y"} else d_s + d_t
        return self.factor[:, [row for name in variables for row in spans[name]], :width]

    def triangle(self, variables: str) -> Array:
        """Return the lower-triangular factor of these variables' covariance, and keep it."""
        if variables not in self._triangles:
            self._triangles[variables] = triangular_factor(self.rows(variables))
        return self._triangles[variables]

    def basis(self, variables: str) -> Array:
        """Return orthonormal columns that span these variables' rows, in their order."""
        basis, upper = np.linalg.qr(self.rows(variables).mT)
        self._triangles[variables] = upper.mT
        return basis

    def target_given(self, sources: str) -> Array:
        """Return the triangular factor of Cov(T | sources)."""
        return self.triangle(sources + "t")[:, -self.dims[2] :, -self.dims[2] :]

    def information(self, sources: str, target: str = "t") -> Array:
        """Return I(sources; target) = H(sources) - H(sources | target), in nats."""
        if self.dims[2] == 1:  # The other way round, a single target takes half the work.
            sources, target = target, sources
        alone = diagonal(self.triangle(sources))
        given_target = diagonal(self.triangle(target + sources))[:, -alone.shape[1] :]
        return np.log(np.abs(alone / given_target)).sum(axis=1)

    def tmi(self) -> Array:
        """Return H(T) - H(T | X, Y), in nats."""
        d_t = self.dims[2]
        target_first = self.triangle("t" if d_t == 1 else "tx")  # As `information` has left it.
        return log_det(target_first[:, :d_t, :d_t]) - log_det(self.factor[:, -d_t:, -d_t:])

"""The Gaussian null: T = A S + √g ε, tuned by the noise gain g."""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array, lower_inverse
from numit.nulls.limits import find_highest_tmi
from numit.nulls.linear import LinearNull, draw_wishart_factors
from numit.pid.gaussian import check_dims, look_up_measure
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem
from numit.roots import log_snr, solve_increasing
from numit.streams import RngLike, make_generator


class GaussianNull(LinearNull):
    """Random Gaussian systems: A has N(0, 1) entries, and Σ_S and Σ_ε are Wishart.

    Each system is T = A S + √g ε, and the noise gain g tunes it to a TMI.

    Parameters
    ----------
    dims : sequence of int
        The sizes of X, Y and T.
    n_samples : int
        The number of systems.
    wishart : {"d+1", "d"}
        Degrees of freedom for a d-by-d covariance: "d+1" (the authors' code) or "d" (the paper).
    rng : int or numpy.random.Generator, optional
        The seed or source of the random systems.

    Attributes
    ----------
    n_samples : int
        The number of systems.
    max_tmi : float
        The highest TMI that the null supports, in nats.
    dims : tuple of int
        The sizes of X, Y and T.

    References
    ----------
    Liardi et al. (2025), PLOS Computational Biology 21:e1013629,
    doi:10.1371/journal.pcbi.1013629.

    Examples
    --------
    >>> import numit
    >>> atoms = numit.gaussian_pid([[1, 0, 1], [0, 1, 1], [1, 1, 3]])
    >>> null = numit.GaussianNull(n_samples=200, rng=0)
    >>> quantiles = null.normalise(atoms)
    >>> print(f"{quantiles.redundancy:.2f} {quantiles.synergy:.2f}")
    0.63 0.94
    """

    _most_exact = 200

    def __init__(
        self,
        dims: Sequence[int] = (1, 1, 1),
        n_samples: int = 10_000,
        *,
        wishart: str = "d+1",
        rng: RngLike = None,
    ) -> None:
        super().__init__(n_samples)
        self.dims = check_dims(dims)
        d_s, d_t = self.dims[0] + self.dims[1], self.dims[2]
        self.max_tmi = find_highest_tmi(d_t)
        random = make_generator(rng)
        self._sources = draw_wishart_factors(random, n_samples, d_s, wishart)
        self._noise = draw_wishart_factors(random, n_samples, d_t, wishart)
        self._signal = random.standard_normal((n_samples, d_t, d_s)) @ self._sources
        self._log_gains = 2 * np.log(np.linalg.svdvals(lower_inverse(self._noise) @ self._signal))

    def _look_up_measure(self, name: str) -> Measure:
        return look_up_measure(name)

    def _tune_systems(self, tmi: float, chunk: slice, measure: Measure) -> GaussianSystem:
        log_gains = self._log_gains[chunk]

        def residual(log_precision: Array, members: Array) -> Array:
            reached = np.logaddexp(0, log_gains[members] + log_precision[:, None]).sum(axis=1) / 2
            return log_snr(reached) - log_snr(tmi)

        log_precision = solve_increasing(residual, log_snr(tmi) - log_gains[:, 0], tolerance=1e-12)
        noise = np.exp(-log_precision / 2)[:, None, None] * self._noise[chunk]
        return GaussianSystem.from_blocks(
            self._sources[chunk], self._signal[chunk], noise, self.dims
        )

"""What the Gaussian and the VAR null share: Wishart draws, and decomposing tuned systems."""

from abc import abstractmethod

import numpy as np

from numit.arrays import Array, cut_into_chunks
from numit.errors import require_choice
from numit.nulls.base import Null
from numit.pid.atoms import Dims
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem

# Degrees of freedom beyond the dimension d. The paper states d, and its authors' code uses d + 1.
WISHART_EXCESS = {"d+1": 1, "d": 0}
_TMI_TOLERANCE = 1e-6  # nats
_LEAST_NUMBERS_PER_SYSTEM = 100  # when sizing a chunk


def draw_wishart_factors(rng: np.random.Generator, count: int, size: int, wishart: str) -> Array:
    """Draw Cholesky factors of Wisharts with identity scale, by Bartlett's decomposition."""
    require_choice("wishart", wishart, WISHART_EXCESS)
    factor = np.zeros((count, size, size))
    rows, columns = np.tril_indices(size, -1)
    factor[:, rows, columns] = rng.standard_normal((count, len(rows)))
    steps = np.arange(size)
    freedom = size + WISHART_EXCESS[wishart] - steps
    factor[:, steps, steps] = np.sqrt(rng.chisquare(freedom, (count, size)))
    return factor


class LinearNull(Null):
    """A null whose systems are Gaussian, and are tuned and decomposed a chunk at a time."""

    dims: Dims

    @abstractmethod
    def _tune_systems(self, tmi: float, chunk: slice, measure: Measure) -> GaussianSystem:
        """Return a chunk of the ensemble, with each system tuned to `tmi` nats."""

    def _evaluate(self, tmi: float, measure: Measure) -> tuple[Array, Array]:
        numbers_each = max(sum(self.dims) ** 2, _LEAST_NUMBERS_PER_SYSTEM)
        results = []
        for turn, chunk in enumerate(cut_into_chunks(self.n_samples, numbers_each)):
            system = self._tune_systems(tmi, chunk, measure)
            if measure.rough_terms:
                terms = measure.rough_terms(system, tmi, turn)
            else:
                terms = measure.terms(system)
            results.append(np.vstack([system.tmi(), terms]))
        values = np.hstack(results)
        if not (np.abs(values[0] - tmi) <= _TMI_TOLERANCE).all():
            raise ArithmeticError(f"A null system missed a TMI of {tmi} nats. Please report it.")
        return values[0], values[1:]

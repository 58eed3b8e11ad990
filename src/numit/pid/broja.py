"""BROJA (Bertschinger et al. 2014), among Gaussians (Venkatesh et al. 2023).

The least TMI that keeps (X,T) and (Y,T) needs no search. X's unique information is the secrecy
capacity of a wiretap channel (Bustin et al. 2009): ½ Σ max(0, ln λ), over the eigenvalues λ of
Cov(T|X)⁻¹ Cov(T|Y).
"""

import numpy as np

from numit.arrays import Array, lower_inverse
from numit.pid.atoms import derive_atoms
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem


def _compute_terms(system: GaussianSystem) -> Array:
    """Return I_x, I_y and each ½ ln λ, as (term, system)."""
    ratio = lower_inverse(system.target_given("x")) @ system.target_given("y")
    advantages = np.log(np.maximum(np.linalg.svdvals(ratio), 1e-300)).T
    return np.vstack([system.information("x"), system.information("y"), advantages])


def _combine_terms(tmi: Array, terms: Array) -> list[Array]:
    i_x, i_y, advantages = terms[0], terms[1], terms[2:]
    redundancy = i_x - np.maximum(advantages, 0).sum(axis=0)
    # These bounds hold exactly, so the clipping removes only rounding.
    least = np.maximum(i_x + i_y - tmi, 0)
    most = np.minimum(i_x, i_y)
    return derive_atoms(np.clip(redundancy, least, most), i_x, i_y, tmi)


BROJA = Measure(
    "broja",
    _compute_terms,
    _combine_terms,
    title="the least information that keeps each source's marginal",
    reference="Bertschinger et al. (2014), Entropy 16:2161",
)

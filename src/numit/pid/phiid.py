"""Integrated information decomposition of a VAR(1) under MMI (Mediano et al. 2019)."""

import builtins
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.pid.atoms import Decomposition, from_redundancy
from numit.pid.measure import Measure
from numit.pid.system import GaussianSystem

SUMS = {
    "storage": ("rtr", "xtx", "yty", "sts"),
    "copy": ("xtr", "ytr"),
    "transfer": ("xty", "ytx"),
    "erasure": ("rtx", "rty"),
    "downward": ("str", "stx", "sty"),
    "upward": ("rts", "xts", "yts"),
}


@dataclass(frozen=True, eq=False)
class PhiAtoms(Decomposition):
    """The 16 atoms, and two measures of integration.

    A name reads source-t-target: `rts` is redundant in the past and synergistic in the future.
    """

    rtr: Array
    rtx: Array
    rty: Array
    rts: Array
    xtr: Array
    xtx: Array
    xty: Array
    xts: Array
    ytr: Array
    ytx: Array
    yty: Array
    yts: Array
    str: Array
    stx: Array
    sty: Array
    sts: Array
    phi_wms: Array
    phi_r: Array

    def sums(self) -> "dict[builtins.str, Array]":
        """The modes of Mediano et al. (2019), which add up to the TMI. Quantiles do not add."""
        if self.normalisation not in ("raw", "nmi"):
            raise InputError(f"These atoms hold {self.normalisation} values. Sum the raw ones.")
        return {
            name: np.sum([getattr(self, a) for a in atoms], axis=0) for name, atoms in SUMS.items()
        }

    def gradient(self) -> Array:
        """For pairwise atoms: each region's rank in mean `sts`, less its rank in mean `rtr`."""
        if np.ndim(self.sts) != 2 or len(self.sts) != len(self.sts.T):
            raise InputError("A gradient needs the matrices of `pairwise_phiid`.")
        return synergy_gradient(self.sts, self.rtr)


def synergy_gradient(sts: Array, rtr: Array) -> Array:
    """Return each region's rank in mean `sts` less that in mean `rtr`, over its defined pairs."""
    is_pair = ~np.eye(len(sts), dtype=bool) & np.isfinite(sts + rtr)
    counts = is_pair.sum(axis=1)

    def ranks(matrix: Array) -> Array:
        means = matrix.sum(axis=1, where=is_pair) / np.where(counts > 0, counts, np.nan)
        above = np.sign(means[:, None] - means).sum(axis=1, where=counts > 0)
        return np.where(counts > 0, above / 2, np.nan)

    return ranks(sts) - ranks(rtr)


_PAST_AND_FUTURE = [(past, future) for past in ("x", "y", "xy") for future in "abt"][:-1]


def _terms(system: GaussianSystem) -> Array:
    return np.stack([system.information(past, future) for past, future in _PAST_AND_FUTURE])


def _split(first: Array, second: Array, both: Array) -> list[Array]:
    return from_redundancy(np.minimum(first, second), first, second, both)


def _combine(tmi: Array, terms: Array) -> list[Array]:
    """The lattice is a product, so its Möbius inversion is one PID along each side."""
    x_a, x_b, x_t, y_a, y_b, y_t, s_a, s_b = terms
    about_a, about_b = _split(x_a, y_a, s_a), _split(x_b, y_b, s_b)
    about_both = _split(x_t, y_t, tmi)
    from_x, from_y = np.minimum(x_a, x_b), np.minimum(y_a, y_b)
    about_either = _split(from_x, from_y, np.minimum(s_a, s_b))
    sides = zip(about_either, about_a, about_b, about_both, strict=True)
    atoms = [atom for side in sides for atom in from_redundancy(*side)]
    whole_minus_sum = tmi - x_a - y_b
    return [*atoms, whole_minus_sum, whole_minus_sum + atoms[0]]


PHIID = Measure("phiid", _terms, _combine, PhiAtoms)

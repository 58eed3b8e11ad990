"""Integrated information decomposition of a VAR(1) under MMI (Mediano et al. 2019)."""

import builtins
from dataclasses import dataclass

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.pid.atoms import Decomposition, derive_atoms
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
    """The 16 atoms of an integrated information decomposition, and two measures of integration.

    A name reads source-t-target: `rts` is redundant in the past and synergistic in the future.
    Each part has the shape of the batch.

    Attributes
    ----------
    rtr, rtx, rty, rts : ndarray
        Information that is redundant in the past. In the future it is redundant, unique to X,
        unique to Y or synergistic.
    xtr, xtx, xty, xts : ndarray
        Information that is unique to X in the past.
    ytr, ytx, yty, yts : ndarray
        Information that is unique to Y in the past.
    str, stx, sty, sts : ndarray
        Information that is synergistic in the past.
    phi_wms : ndarray
        Whole minus sum: the TMI, less what each of X and Y carries about its own future.
    phi_r : ndarray
        `phi_wms` plus `rtr`.
    tmi : ndarray
        The total mutual information, always in nats.
    measure : str
        The name of the measure that gave the atoms.
    normalisation : str
        What the atoms hold: "raw" nats, "nmi" shares, "numit" quantiles, "p_value" or
        "standard_error".
    dims : tuple of int or None
        The sizes of X, Y and T of a Gaussian or VAR system.

    References
    ----------
    Mediano et al. (2025), PNAS 122:e2423297122, doi:10.1073/pnas.2423297122.

    Examples
    --------
    >>> import numit
    >>> model = numit.VarModel([[[0.5, 0.3], [0.0, 0.5]]], [[1, 0], [0, 1]])
    >>> atoms = numit.var_phiid(model)
    >>> print(f"{atoms.rtr:.3f} {atoms.sts:.3f} {atoms.phi_r:.3f}")
    0.004 0.181 0.042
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
        """Add the atoms up into the modes of Mediano et al. (2019), which add up to the TMI.

        Quantiles do not add, so the atoms must be nats or shares.

        Returns
        -------
        dict of str to ndarray
            "storage", "copy", "transfer", "erasure", "downward" and "upward".

        Examples
        --------
        >>> import numit
        >>> model = numit.VarModel([[[0.5, 0.3], [0.0, 0.5]]], [[1, 0], [0, 1]])
        >>> sums = numit.var_phiid(model).sums()
        >>> print(f"{sum(sums.values()):.3f} {model.tmi:.3f}")
        0.362 0.362
        """
        if self.normalisation not in ("raw", "nmi"):
            raise InputError(f"These atoms hold {self.normalisation} values. Sum the raw ones.")
        sums = {}
        for mode, names in SUMS.items():
            sums[mode] = np.sum([getattr(self, name) for name in names], axis=0)
        return sums

    def gradient(self) -> Array:
        """Return each region's rank in mean `sts`, less its rank in mean `rtr`.

        The atoms must be the matrices of `pairwise_phiid`.

        Returns
        -------
        ndarray, shape (region,)
            Above zero where a region ranks higher in synergy than in redundancy.

        Examples
        --------
        >>> import numit
        >>> import numpy as np
        >>> series = np.random.default_rng(0).standard_normal((3, 1000))
        >>> series[1, 1:] += series[0, :-1]
        >>> atoms = numit.pairwise_phiid(series)
        >>> atoms.gradient().tolist()
        [0.0, -1.0, 1.0]
        """
        if np.ndim(self.sts) != 2 or len(self.sts) != len(self.sts.T):
            raise InputError("A gradient needs the matrices of `pairwise_phiid`.")
        return compute_synergy_gradient(self.sts, self.rtr)


def compute_synergy_gradient(sts: Array, rtr: Array) -> Array:
    """Return each region's rank in mean `sts` less that in mean `rtr`, over its defined pairs."""
    is_pair = ~np.eye(len(sts), dtype=bool) & np.isfinite(sts + rtr)
    counts = is_pair.sum(axis=1)

    def rank_means(matrix: Array) -> Array:
        means = matrix.sum(axis=1, where=is_pair) / np.where(counts > 0, counts, np.nan)
        above = np.sign(means[:, None] - means).sum(axis=1, where=counts > 0)
        return np.where(counts > 0, above / 2, np.nan)

    return rank_means(sts) - rank_means(rtr)


# "a" and "b" are the futures of X and Y, and "t" is both. The last pair would be the TMI itself.
_PAST_AND_FUTURE = [(past, future) for past in ("x", "y", "xy") for future in "abt"][:-1]


def _compute_terms(system: GaussianSystem) -> Array:
    return np.stack([system.information(past, future) for past, future in _PAST_AND_FUTURE])


def _split_by_mmi(first: Array, second: Array, joint: Array) -> list[Array]:
    """Return the four MMI atoms of two informations and their joint one."""
    return derive_atoms(np.minimum(first, second), first, second, joint)


def _combine_terms(tmi: Array, terms: Array) -> list[Array]:
    """Return the parts. The lattice is a product, so it is inverted by a PID along each side."""
    x_a, x_b, x_t, y_a, y_b, y_t, s_a, s_b = terms
    about_a, about_b = _split_by_mmi(x_a, y_a, s_a), _split_by_mmi(x_b, y_b, s_b)
    about_joint = _split_by_mmi(x_t, y_t, tmi)
    from_x, from_y = np.minimum(x_a, x_b), np.minimum(y_a, y_b)
    about_either = _split_by_mmi(from_x, from_y, np.minimum(s_a, s_b))
    sides = zip(about_either, about_a, about_b, about_joint, strict=True)
    atoms = [atom for side in sides for atom in derive_atoms(*side)]
    whole_minus_sum = tmi - x_a - y_b
    return [*atoms, whole_minus_sum, whole_minus_sum + atoms[0]]


PHIID = Measure("phiid", _compute_terms, _combine_terms, PhiAtoms)

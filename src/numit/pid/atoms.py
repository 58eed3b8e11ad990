"""The results of a decomposition."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from operator import itemgetter
from typing import Any, Self, TypeVar

import numpy as np

from numit.arrays import Array, which
from numit.errors import InputError

Dims = tuple[int, int, int]

# Below this a TMI is rounding error.
ZERO_TMI = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class Decomposition:
    """Named parts of a TMI, each an array with the shape of the batch.

    `normalisation` says what the parts hold: "raw" nats, "nmi" shares, "numit" quantiles,
    "p_value" or "standard_error". `tmi` is always in nats. `dims` gives the sizes of X, Y and T
    of a Gaussian or VAR system.
    """

    tmi: Array
    measure: str = "mmi"
    normalisation: str = "raw"
    dims: Dims | None = None

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls)[len(fields(Decomposition)) :])

    def parts(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in self.names()}

    def minus(self, other: Self) -> Self:
        """The difference in each part, and in the TMI."""
        return fieldwise(np.subtract, self, other)

    def nmi(self) -> Self:
        """Each part as a share of the TMI."""
        if (undefined := self.find_undefined(ZERO_TMI)).any():
            return spread_atoms(select_atoms(self, ~undefined).nmi(), ~undefined, self.tmi)
        require_normalisable(self)
        return normalised(self, "nmi", {k: part / self.tmi for k, part in self.parts().items()})

    def find_undefined(self, lowest_tmi: float) -> Array:
        """Mark the systems that normalising leaves as NaN, and does not refuse. Here, none."""
        return np.zeros(np.shape(self.tmi), bool)


D = TypeVar("D", bound=Decomposition)


@dataclass(frozen=True, eq=False)
class Atoms(Decomposition):
    """The four atoms of a partial information decomposition."""

    redundancy: Array
    unique_x: Array
    unique_y: Array
    synergy: Array


ATOMS = Atoms.names()


def from_redundancy(redundancy: Array, i_x: Array, i_y: Array, tmi: Array) -> list[Array]:
    """The four atoms that a redundancy fixes. One that should vanish is exactly zero."""
    return [redundancy, i_x - redundancy, i_y - redundancy, redundancy - (i_x + i_y - tmi)]


def fieldwise(function: Callable[..., Array], first: D, *others: D) -> D:
    """Apply a function to each part of these decompositions in turn, and to their TMIs."""
    values: dict[str, Any] = {
        name: function(*(getattr(own, name) for own in (first, *others)))
        for name in (*first.names(), "tmi")
    }
    return replace(first, **values)


def select_atoms(atoms: D, systems: Array | slice) -> D:
    """Return the atoms of some systems of a batch."""
    return fieldwise(itemgetter(systems), atoms)


def spread_atoms(atoms: D, is_defined: Array, tmi: Array | None = None) -> D:
    """Lay the atoms out where `is_defined`, with NaN between them, and any whole `tmi`."""

    def spread(values: Array) -> Array:
        whole = np.full(is_defined.shape, np.nan)
        whole[is_defined] = values
        return whole

    result = fieldwise(spread, atoms)
    return result if tmi is None else replace(result, tmi=tmi)


def require_atoms(atoms: object) -> None:
    if not isinstance(atoms, Decomposition):
        raise InputError(f"Expected atoms, as from `var_pid`, not a {type(atoms).__name__}.")


def require_normalisable(atoms: Decomposition) -> None:
    if atoms.normalisation != "raw":
        raise InputError(f"These atoms already hold {atoms.normalisation} values. Pass raw atoms.")
    if atoms.measure.startswith("local"):
        raise InputError("Single samples' atoms cannot be normalised. Take `pairwise_phiid`.")
    if not all(np.isfinite(values).all() for values in (atoms.tmi, *atoms.parts().values())):
        raise InputError("The atoms hold NaN or infinite values. Leave those systems out.")
    if (zero := np.asarray(atoms.tmi) < ZERO_TMI).any():
        raise InputError(
            f"The TMI is zero{which(zero)}, where NMI and NuMIT are undefined. "
            "Leave out systems whose target is independent of the sources."
        )


def normalised(atoms: D, normalisation: str, parts: dict[str, Array]) -> D:
    return replace(atoms, normalisation=normalisation, **parts)  # type: ignore[arg-type]

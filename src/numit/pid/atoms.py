"""The results of a decomposition."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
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
        require_normalisable(self)
        return normalised(self, "nmi", {k: part / self.tmi for k, part in self.parts().items()})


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


def require_normalisable(atoms: Decomposition) -> None:
    if not isinstance(atoms, Decomposition):
        raise InputError(f"Expected atoms, as from `var_pid`, not a {type(atoms).__name__}.")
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

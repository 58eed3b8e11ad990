"""What a measure has to supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numit.arrays import Array
from numit.pid.atoms import Atoms, Decomposition, Dims, derive_atoms
from numit.pid.system import GaussianSystem


def combine_with_redundancy(tmi: Array, terms: Array) -> list[Array]:
    """Return the atoms of a measure whose terms are I_x, I_y and the redundancy itself."""
    i_x, i_y, redundancy = terms
    return derive_atoms(redundancy, i_x, i_y, tmi)


@dataclass(frozen=True)
class Measure:
    """A decomposition in two steps.

    `terms` gives a few informations, shaped (term, system), that are smooth in the system's
    parameters. `combine` takes the TMI and those terms to the parts, and holds every minimum
    and maximum. Null tables interpolate the terms, so kinks and exact zeros survive.

    A measure that is integrated numerically also gives `rough_terms`, a cheaper form for the
    nth batch of null systems at a TMI, and its `resolution` in nats at a TMI. `widest_step` is
    the most nats that a null table may leave between two nodes, and `table_jobs` the number of
    jobs that share the work of filling one.

    `one_unique` says that at most one of the two unique atoms is ever above zero. `title` and
    `reference` describe the measure in a study's methods.
    """

    name: str
    terms: Callable[[GaussianSystem], Array]
    combine: Callable[[Array, Array], list[Array]]
    result: type[Decomposition] = Atoms
    rough_terms: Callable[[GaussianSystem, float, int], Array] | None = None
    resolution: Callable[[float], float] | None = None
    widest_step: float = float("inf")
    table_jobs: int = 1
    one_unique: bool = False
    title: str = ""
    reference: str = ""

    def build_atoms(self, tmi: Array, terms: Array, dims: Dims | None) -> Decomposition:
        """Combine the TMI and the terms into this measure's `result`."""
        parts = zip(self.result.names(), self.combine(tmi, terms), strict=True)
        # Indexing by () turns the 0-d arrays of a single system into plain numbers.
        values: dict[str, Any] = {name: part[()] for name, part in parts}
        return self.result(tmi=tmi[()], measure=self.name, dims=dims, **values)

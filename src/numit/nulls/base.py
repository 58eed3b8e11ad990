"""What every null family offers: samples at a TMI, quantiles and p-values."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import ClassVar, Generic

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, finite_array, whole_number
from numit.errors import InputError, require_choice
from numit.nulls.limits import MIN_TMI, TOO_PREDICTABLE, require_supported
from numit.nulls.ranks import count_below, groups, stacked, yardsticks
from numit.nulls.table import LOWEST_TMI, NullTable, grid, usual_nodes
from numit.pid.atoms import (
    D,
    Decomposition,
    Dims,
    normalised,
    require_atoms,
    require_normalisable,
    select_atoms,
)
from numit.pid.measure import Measure

# Gives what was computed under a name before, or else computes it.
Keeper = Callable[[str, Callable[[], Array]], Array]


@dataclass(frozen=True)
class Significance(Generic[D]):
    """Each field has the names and shapes of the atoms that were tested."""

    quantile: D
    standard_error: D
    p_value: D


def _afresh(name: str, compute: Callable[[], Array]) -> Array:
    return compute()


class Null(ABC):
    """A fixed ensemble of random systems, each of which can be tuned to any supported TMI."""

    dims: Dims | None = None
    max_tmi: float
    _too_high_remedy: ClassVar[str] = TOO_PREDICTABLE
    # By default, a batch with more distinct TMIs than this is ranked through the table.
    _most_exact: ClassVar[float]

    def __init__(self, n_samples: int) -> None:
        self.n_samples = whole_number("n_samples", n_samples)
        self._tables: dict[str, NullTable] = {}
        self._keep: Keeper = _afresh

    def __getstate__(self) -> dict[str, object]:
        # Tables hold closures. A copy sent to another process fills its own.
        return self.__dict__ | {"_tables": {}}

    @abstractmethod
    def _measure(self, name: str) -> Measure: ...

    @abstractmethod
    def _evaluate(self, tmi: float, measure: Measure) -> tuple[Array, Array]:
        """The TMI that each system reaches, and its terms as (term, system)."""

    def sample(self, tmi: ArrayLike, measure: str = "mmi") -> Decomposition:
        """The atoms of all systems at `tmi` nats, with the systems along a new last axis."""
        chosen, levels = self._measure(measure), finite_array("tmi", tmi)
        require_supported(levels, self.max_tmi, self._too_high_remedy)
        each = [np.vstack(self._evaluate(float(level), chosen)) for level in levels.flat]
        values = np.stack(each, axis=1)
        values = values.reshape(-1, *levels.shape, self.n_samples)
        return chosen.atoms(values[0], values[1:], self.dims)

    def normalise(self, atoms: D, *, exact: bool | None = None) -> D:
        """NuMIT: each atom's mid-rank among the null systems of the same TMI, from 0 to 1.

        `exact=True` tunes the ensemble to each distinct TMI. `exact=False` interpolates a table
        that is filled as needed and kept, at almost no cost per system.
        """
        return _like(atoms, "numit", self._counts(atoms, exact)[1] / self.n_samples)

    def significance(self, atoms: D, *, alternative: str = "greater") -> Significance[D]:
        """Test each atom against its null, exactly at its TMI.

        The p-value is (k + 1) / (N + 1), where k nulls are at least as extreme, on the side
        given by `alternative`: "greater", "less" or "two-sided". The standard error is that of
        the quantile, from having N nulls and not infinitely many.
        """
        require_choice("alternative", alternative, ("greater", "less", "two-sided"))
        total = self.n_samples
        below, rank, up_to = self._counts(atoms, exact=True)
        greater, less = (total - below + 1) / (total + 1), (up_to + 1) / (total + 1)
        sides = {"greater": greater, "less": less}
        p_value = sides.get(alternative, np.minimum(2 * np.minimum(greater, less), 1))
        quantile = rank / total
        # One imagined null on either side keeps the error above zero at a quantile of 0 or 1.
        shrunk = (quantile * total + 1) / (total + 2)
        variance = shrunk * (1 - shrunk) - (up_to - below) / (total + 2) / 4
        return Significance(
            _like(atoms, "numit", quantile),
            _like(atoms, "standard_error", np.sqrt(variance / total)),
            _like(atoms, "p_value", p_value),
        )

    def tabulate(self, measure: str, share: slice = slice(None)) -> tuple[Array, Array]:
        """The TMIs at a share of the table's usual nodes, and the ensemble's terms at each."""
        table = self._table(measure)
        nodes = usual_nodes(table.nodes)[share]
        return table.nodes[nodes], np.array([table.terms_at_node(node) for node in nodes])

    def adopt_table(self, measure: str, shares: Iterable[tuple[Array, Array]]) -> None:
        """Use what `tabulate` gave for a null with the same settings, and evaluate the rest."""
        self._tables[measure] = self._new_table(measure, shares)

    def _table(self, name: str) -> NullTable:
        if name not in self._tables:
            self._tables[name] = self._new_table(name, ())
        return self._tables[name]

    def _new_table(self, name: str, shares: Iterable[tuple[Array, Array]]) -> NullTable:
        """A node that is not among the `shares` is evaluated when first needed."""
        measure = self._measure(name)
        nodes = grid(self.max_tmi, measure)
        given = {f"{tmi:.9g}": terms for share in shares for tmi, terms in zip(*share, strict=True)}

        @cache
        def terms_at_node(node: int) -> Array:
            tmi = float(nodes[node])
            if (key := f"{tmi:.9g}") in given:
                return given[key]
            return self._keep(f"{name}_{key}", lambda: self._evaluate(tmi, measure)[1])

        return NullTable(measure, nodes, terms_at_node)

    def _counts(self, atoms: Decomposition, exact: bool | None) -> Array:
        require_atoms(atoms)
        if (undefined := atoms.find_undefined(MIN_TMI)).any():
            counts = np.full((3, len(atoms.names()), undefined.size), np.nan)
            counts[..., ~undefined.ravel()] = self._counts(select_atoms(atoms, ~undefined), exact)
            return counts
        require_normalisable(atoms)
        if atoms.dims != self.dims and atoms.dims is not None:
            raise InputError(
                f"The atoms are of a system with dims {atoms.dims}, but this null has "
                f"{self.dims or 'binary variables'}. Make a null of the same family, size, "
                "order and split."
            )
        measure = self._measure(atoms.measure)
        require_supported(np.asarray(atoms.tmi), self.max_tmi, self._too_high_remedy)
        tmi, parts = stacked(atoms)
        if exact is None:
            exact = len(np.unique(tmi)) <= self._most_exact
        direct = (tmi < LOWEST_TMI) | exact
        counts = np.empty((3, *parts.shape))
        if not direct.all():
            table = self._table(measure.name)
            counts[..., ~direct] = table.count_below(tmi[~direct], parts[:, ~direct])
        for level, among_direct in groups(tmi[direct]):
            members = np.flatnonzero(direct)[among_direct]
            null = yardsticks(measure.combine(*self._evaluate(level, measure)), measure)
            counts[..., members] = count_below(parts[:, members], null, measure, level)
        return np.clip(counts, 0, self.n_samples)


def _like(atoms: D, normalisation: str, values: Array) -> D:
    shape = np.broadcast(atoms.tmi, *atoms.parts().values()).shape
    parts = zip(atoms.names(), values.reshape(-1, *shape), strict=True)
    return normalised(atoms, normalisation, dict(parts))

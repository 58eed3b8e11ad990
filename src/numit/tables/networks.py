"""The mean over the pairs within each network, and between each two."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.tables.compared import COMPARISON, Compared
from numit.tables.pair_tests import OF_EACH_PAIR, Matrices

NETWORK_COLUMNS = [
    *COMPARISON,
    "quantity",
    "network_x",
    "network_y",
    "n_pairs",
    "mean",
    "mean_reference",
]
NETWORK_COLUMNS += ["difference", "ci_low", "ci_high", "t", "df", "p_value", "p_fwe", "note"]


class Blocks:
    """The pairs of networks that have a pair of regions, each once."""

    def __init__(self, networks: Sequence[str], is_defined: Array) -> None:
        numbers, self._names = pd.factorize(np.array(networks, dtype=object))
        self._upper = np.nonzero(np.triu(is_defined, 1))
        ends = np.sort([numbers[own] for own in self._upper], axis=0)
        self._ends, self._block, self._sizes = np.unique(
            ends, axis=1, return_inverse=True, return_counts=True
        )

    def labels(self) -> dict[str, Array]:
        first, second = self._names[self._ends]
        return {"network_x": first, "network_y": second, "n_pairs": self._sizes}

    def means(self, matrices: Matrices) -> Array:
        """As (quantity, block)."""
        pairs = (matrices[name][self._upper] for name in OF_EACH_PAIR if name in matrices)
        return np.array([np.bincount(self._block, own) for own in pairs]) / self._sizes


def network_tests(
    comparisons: Iterable[Compared], blocks: Blocks, quantities: Sequence[str]
) -> pd.DataFrame:
    """Each quantity is corrected over the blocks. Regions without networks have no rows."""
    tables = [
        pd.DataFrame(own.names | {"quantity": name} | blocks.labels() | own.tested(at)[0])
        for own in comparisons
        for at, name in enumerate(name for name in OF_EACH_PAIR if name in quantities)
    ]
    table = pd.concat(tables, ignore_index=True)[NETWORK_COLUMNS]
    return table[table["network_x"] != ""]

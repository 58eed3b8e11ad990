"""Testing every pair of regions, each region's gradient, and the means over all pairs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.pid.phiid import SUMS, synergy_gradient
from numit.stats.families import Component, Graph
from numit.tables.compared import COMPARISON, Compared
from numit.tables.t_tests import with_fdr

OF_EACH_PAIR = ("rtr", "sts", "sts_independent", "rtr_numit", "sts_numit", "phi_r", "phi_r_numit")
ON_AVERAGE = (*OF_EACH_PAIR[:5], "tmi", *SUMS, *OF_EACH_PAIR[5:])
TEST_NUMBERS = ["mean", "mean_reference", "difference", "p_value", "p_fdr", "note", "p_fwe"]
COMPONENT_COLUMNS = [
    *COMPARISON,
    "quantity",
    "component",
    "size",
    "share_higher",
    "p_fwe",
    "regions",
]

# Each quantity of one recording, as (region, region).
Matrices = Mapping[str, Array]


def pair_values(matrices: Matrices, is_defined: Array) -> Array:
    """Each pair's quantities, then the regions' gradient, and then the means over the pairs."""
    upper = np.triu_indices(len(matrices["sts"]), 1)
    each = (matrices[name][upper] for name in OF_EACH_PAIR if name in matrices)
    means = [matrices[name][np.triu(is_defined)].mean() for name in ON_AVERAGE if name in matrices]
    gradient = synergy_gradient(np.where(is_defined, matrices["sts"], np.nan), matrices["rtr"])
    return np.concatenate([*each, gradient, means])


def _families(names: Array, quantities: Sequence[str]) -> Iterator[dict[str, Any]]:
    """The labels of the numbers in `pair_values`, in the sets that are corrected together."""
    x, y = (names[own] for own in np.triu_indices(len(names), 1))
    for name in (name for name in OF_EACH_PAIR if name in quantities):
        yield {"level": "pair", "quantity": name, "region_x": x, "region_y": y}
    yield {"level": "region", "quantity": "gradient", "region_x": names, "region_y": ""}
    for means in (ON_AVERAGE[:-2], ON_AVERAGE[-2:]):
        own = [name for name in means if name in quantities]
        yield {"level": "mean", "quantity": own, "region_x": "", "region_y": ""}


def _numbered(table: pd.DataFrame, components: Sequence[Component], names: Array) -> Iterator[Any]:
    """A row for each component, whose number its pairs get in the `table`."""
    row_of = np.zeros((len(names), len(names)), int)
    row_of[np.triu_indices(len(names), 1)] = np.arange(len(table))
    for number, (edges, size, p_value) in enumerate(components, start=1):
        table.loc[rows := row_of[*edges.T], "component"] = number
        higher = (table["difference"].iloc[rows] > 0).mean()
        first, regions = (
            table.iloc[0][[*COMPARISON, "quantity"]],
            ", ".join(names[np.unique(edges)]),
        )
        yield *first, number, size, higher, p_value, regions


def pair_tests(
    comparisons: Iterable[Compared],
    regions: Sequence[str],
    quantities: Sequence[str],
    threshold: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tests of `pair_values`, and the components of the pairs whose |t| passes `threshold`."""
    names = np.array(regions, dtype=object)
    graph = Graph(np.transpose(np.triu_indices(len(names), 1)), threshold)
    tables, components = [], list[Any]()
    for comparison in comparisons:
        end = 0
        for labels in _families(names, quantities):
            table, is_of_pairs = pd.DataFrame(comparison.names | labels), labels["level"] == "pair"
            family = slice(end, end := end + len(table))
            numbers, found = comparison.tested(family, graph if is_of_pairs else None)
            table = with_fdr(table.assign(**numbers))[[*table, *TEST_NUMBERS]]
            table["component"] = pd.Series(np.nan, table.index, object)
            components += _numbered(table, found, names) if found else ()
            tables.append(table)
    return pd.concat(tables), pd.DataFrame(components, columns=COMPONENT_COLUMNS)

"""A family of tests with its corrected p-values, and for edges the network-based statistic."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from numit.arrays import Array
from numit.stats.estimate import Estimate, estimate
from numit.stats.permutation import Batch, Permutations, rearrangements

DIRECTIONS = {"two-sided": (0, 1), "greater": (1,), "less": (0,)}


class Component(NamedTuple):
    """Connected `edges` beyond the threshold, as rows of two nodes.

    Its `p_value` is corrected, and speaks for the whole, not for any one edge.
    """

    edges: Array
    size: int
    p_value: float


class Graph(NamedTuple):
    """The two nodes of each column, and which columns count as connecting them."""

    edges: Array
    threshold: float
    alternative: str = "two-sided"


@dataclass(frozen=True)
class Family:
    tests: Estimate
    p_fwe: Array
    components: Sequence[Component]

    def columns(self) -> dict[str, Any]:
        note = np.where(self.tests.is_tested, "", self.tests.why_untested)
        return self.tests.columns() | {"p_fwe": self.p_fwe, "note": note}


def _labelled_edges(batch: Batch, graph: Graph) -> tuple[Array, Array, Array]:
    """The rearrangement, column and component of each edge that counts.

    All rearrangements are parts of one graph, which is far quicker than a search in each.
    """
    counts = np.isin(batch.is_positive, DIRECTIONS[graph.alternative])
    turns, columns, size = (
        batch.rearrangements[counts],
        batch.columns[counts],
        graph.edges.max() + 1,
    )
    first, second = graph.edges[columns].T + size * turns
    links = coo_array(
        (np.ones(len(first), bool), (first, second)), (size * len(batch.largest),) * 2
    )
    return turns, columns, connected_components(links, directed=False)[1][first]


def _largest_components(batch: Batch, graph: Graph) -> Array:
    turns, _, labels = _labelled_edges(batch, graph)
    largest = np.zeros(len(batch.largest), int)
    np.maximum.at(largest, turns, np.bincount(labels)[labels])
    return largest


def _components(first: Batch, graph: Graph, sizes: Array) -> list[Component]:
    """Those of the observed arrangement, from the largest down (Zalesky et al. 2010)."""
    turns, columns, labels = _labelled_edges(first, graph)
    members = (columns[labels == label] for label in np.unique(labels[turns == 0]))
    return [
        Component(graph.edges[np.sort(own)], len(own), float(np.mean(sizes >= len(own))))
        for own in sorted(members, key=len, reverse=True)
    ]


def corrected(
    values: Array,
    design: Array,
    count: int,
    rng: np.random.Generator,
    graph: Graph | None = None,
    people: Array | None = None,
) -> Family:
    """Each column of (subject, column) values, corrected over all by `count` rearrangements."""
    tests = estimate(values, design, people)
    p_fwe, tested = np.full(values.shape[1], np.nan), tests.is_tested
    if not tested.any():
        return Family(tests, p_fwe, [])
    permutations = Permutations(
        values[:, tested], design, rearrangements(design, count, rng, people)
    )
    graph = graph and graph._replace(edges=graph.edges[tested])
    first, largest, sizes = None, [], []
    for batch in permutations.batches(graph.threshold if graph else np.inf):
        first = first or batch
        largest.append(batch.largest)
        sizes += [_largest_components(batch, graph)] if graph else []
    p_fwe[tested] = permutations.p_fwe(np.concatenate(largest))
    components = _components(first, graph, np.concatenate(sizes)) if graph and first else []
    return Family(tests, p_fwe, components)

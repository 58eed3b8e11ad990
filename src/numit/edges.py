"""Testing every edge of the subjects' matrices, corrected for their number."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, finite_array, whole_number
from numit.errors import InputError, InputWarning, require_choice
from numit.streams import RngLike, generator

if TYPE_CHECKING:
    from numit.stats.families import Component


@dataclass(frozen=True)
class EdgeTests:
    """`t`, `p_value` and `p_fwe` are (node, node) and two-sided. The diagonal has t = 0, p = 1.

    `components` are those of the network-based statistic, from the largest down. Each has its
    `edges`, their number as `size`, and a corrected `p_value`.
    """

    t: Array
    p_value: Array
    p_fwe: Array
    components: Sequence["Component"]


def _upper_halves(name: str, matrices: ArrayLike) -> tuple[Array, int]:
    """The edges as (subject, edge), and the number of nodes. The diagonal may hold anything."""
    try:
        array = np.asarray(matrices)
    except ValueError:
        raise InputError(f"`{name}` holds matrices of different sizes. Give all one.") from None
    if array.ndim != 3 or array.shape[1] != array.shape[2] or min(array.shape) < 2:
        raise InputError(
            f"`{name}` must be (subject, node, node), with at least 2 of each, not {array.shape}."
        )
    rows, columns = np.triu_indices(array.shape[1], 1)
    upper, lower = (finite_array(name, array[:, *at]) for at in ((rows, columns), (columns, rows)))
    if not (upper.any() and lower.any()):  # Only one half is filled in.
        return upper + lower, array.shape[1]
    if np.abs(upper - lower).max() > 1e-5 * np.abs(upper).max():
        raise InputError(f"`{name}` is not symmetric. Average each matrix with its transpose.")
    return upper, array.shape[1]


def edge_tests(
    differences: ArrayLike,
    threshold: float = 3.0,
    *,
    reference: ArrayLike | None = None,
    alternative: str = "two-sided",
    n_permutations: int = 5000,
    rng: RngLike = None,
) -> EdgeTests:
    """A t-test of each edge, corrected by the largest |t| and by the network-based statistic.

    Parameters
    ----------
    differences : (subject, node, node)
        Each subject's symmetric matrix in one condition, minus that in another.
    threshold
        The t beyond which an edge joins a component.
    reference
        The matrices of other subjects. The two groups are then compared by Welch's test.
    alternative
        "greater" or "less" builds the components of one sign. "two-sided" takes both.
        The edges' own p-values are always two-sided.
    n_permutations
        Sign flips of whole subjects, or permutations between groups. If that covers all 2ⁿ
        flips, each is used once and `rng` plays no part.
    """
    from numit.stats.families import DIRECTIONS, Graph, correct_family

    require_choice("alternative", alternative, DIRECTIONS)
    if np.ndim(limit := finite_array("threshold", threshold)) or limit <= 0:
        raise InputError(f"`threshold` must be a t above 0, not {threshold!r}.")
    values, nodes = _upper_halves("differences", differences)
    design = np.ones((len(values), 1))
    if reference is not None:
        others, other_nodes = _upper_halves("reference", reference)
        if other_nodes != nodes:
            raise InputError(f"`reference` has {other_nodes} nodes. Give it the same {nodes}.")
        design = np.repeat([[1.0, 1.0], [0.0, 1.0]], [len(values), len(others)], axis=0)
        values = np.vstack([values, others])
    upper = np.triu_indices(nodes, 1)
    graph = Graph(np.transpose(upper), float(limit), alternative)
    # In any units, only rounding counts as no spread.
    values = values / np.maximum(np.abs(values).max(axis=0), 1e-300)
    count = whole_number("n_permutations", n_permutations)
    found = correct_family(values, design, count, generator(rng), graph)
    if untested := int((~found.tests.is_tested).sum()):
        message = f"{untested} edge(s) do not vary between subjects, so their t and p are NaN."
        warnings.warn(message, InputWarning, stacklevel=2)

    def square(edges: Array, diagonal: float) -> Array:
        matrix = np.full((nodes, nodes), diagonal)
        matrix[upper] = matrix[upper[::-1]] = edges
        return matrix

    t, p_value = found.tests.effect / found.tests.error, found.tests.p_value
    return EdgeTests(
        square(t, 0.0), square(p_value, 1.0), square(found.p_fwe, 1.0), found.components
    )

"""Testing every edge of the subjects' matrices, corrected for their number."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, check_finite_array, check_whole_number
from numit.errors import InputError, require_choice, warn_user
from numit.streams import RngLike, make_generator

if TYPE_CHECKING:
    from numit.stats.families import Component

_SYMMETRY_TOLERANCE = 1e-5  # as a share of the largest edge


@dataclass(frozen=True)
class EdgeTests:
    """The result of `edge_tests`.

    Attributes
    ----------
    t, p_value, p_fwe : ndarray, shape (node, node)
        Each edge's t, with its two-sided p-value before and after the correction by the largest
        |t|. The diagonal has t = 0 and p = 1.
    components : sequence of Component
        The components of the network-based statistic, from the largest down. Each has its
        `edges`, their number as `size`, and a corrected `p_value`.
    """

    t: Array
    p_value: Array
    p_fwe: Array
    components: Sequence["Component"]


def _extract_edges(name: str, matrices: ArrayLike) -> tuple[Array, int]:
    """Return the edges as (subject, edge), and the number of nodes. The diagonal is ignored."""
    try:
        array = np.asarray(matrices)
    except ValueError:
        raise InputError(
            f"`{name}` holds matrices of different sizes. Give every subject a matrix of the same "
            "size."
        ) from None
    if array.ndim != 3 or array.shape[1] != array.shape[2] or min(array.shape) < 2:
        raise InputError(
            f"`{name}` must be (subject, node, node), with at least 2 of each, not {array.shape}."
        )
    rows, columns = np.triu_indices(array.shape[1], 1)
    upper = check_finite_array(name, array[:, rows, columns])
    lower = check_finite_array(name, array[:, columns, rows])
    if not (upper.any() and lower.any()):  # Only one half is filled in.
        return upper + lower, array.shape[1]
    if np.abs(upper - lower).max() > _SYMMETRY_TOLERANCE * np.abs(upper).max():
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
    """Run a t-test of each edge, corrected by the largest ``|t|`` and the network-based statistic.

    Parameters
    ----------
    differences : array_like, shape (subject, node, node)
        Each subject's symmetric matrix in one condition, minus that in another.
    threshold : float
        The t beyond which an edge joins a component.
    reference : array_like, shape (subject, node, node), optional
        The matrices of other subjects. The two groups are then compared by Welch's test.
    alternative : {"two-sided", "greater", "less"}
        "greater" or "less" builds the components of one sign. "two-sided" takes both.
        The edges' own p-values are always two-sided.
    n_permutations : int
        Sign flips of whole subjects, or permutations between groups. If that covers all 2ⁿ
        flips, each is used once and `rng` plays no part.
    rng : int or numpy.random.Generator, optional
        The seed or source of the permutations.

    Returns
    -------
    EdgeTests
        `t`, `p_value` and `p_fwe` as (node, node), and the `components` from the largest down.

    References
    ----------
    Nichols and Holmes (2002), Human Brain Mapping 15:1, doi:10.1002/hbm.1058.

    Zalesky et al. (2010), NeuroImage 53:1197, doi:10.1016/j.neuroimage.2010.06.041.

    Examples
    --------
    Ten subjects, in whom the edges among the first three of five nodes grow.

    >>> import numit
    >>> import numpy as np
    >>> differences = np.random.default_rng(0).standard_normal((10, 5, 5))
    >>> differences[:, :3, :3] += 2
    >>> tests = numit.edge_tests(differences + differences.mT)
    >>> tests.components[0].edges.tolist()
    [[0, 1], [0, 2], [1, 2]]
    >>> print(f"{tests.components[0].p_value:.3f}")
    0.012
    """
    from numit.stats.families import DIRECTIONS, Graph, correct_family

    require_choice("alternative", alternative, DIRECTIONS)
    limit = check_finite_array("threshold", threshold)
    if np.ndim(limit) or limit <= 0:
        raise InputError(f"`threshold` must be a t above 0, not {threshold!r}.")
    values, n_nodes = _extract_edges("differences", differences)
    design = np.ones((len(values), 1))
    if reference is not None:
        reference_values, n_reference_nodes = _extract_edges("reference", reference)
        if n_reference_nodes != n_nodes:
            raise InputError(
                f"`reference` has {n_reference_nodes} nodes. Give it the same {n_nodes}."
            )
        design = np.repeat([[1.0, 1.0], [0.0, 1.0]], [len(values), len(reference_values)], axis=0)
        values = np.vstack([values, reference_values])
    upper = np.triu_indices(n_nodes, 1)
    graph = Graph(np.transpose(upper), float(limit), alternative)
    # In any units, only rounding counts as no spread.
    values = values / np.maximum(np.abs(values).max(axis=0), 1e-300)
    count = check_whole_number("n_permutations", n_permutations)
    family = correct_family(values, design, count, make_generator(rng), graph)
    n_untested = int((~family.tests.is_tested).sum())
    if n_untested:
        message = f"{n_untested} edge(s) do not vary between subjects, so their t and p are NaN."
        warn_user(message)

    def fill_matrix(edges: Array, diagonal: float) -> Array:
        matrix = np.full((n_nodes, n_nodes), diagonal)
        matrix[upper] = matrix[upper[::-1]] = edges
        return matrix

    return EdgeTests(
        t=fill_matrix(family.tests.effect / family.tests.error, 0.0),
        p_value=fill_matrix(family.tests.p_value, 1.0),
        p_fwe=fill_matrix(family.p_fwe, 1.0),
        components=family.components,
    )

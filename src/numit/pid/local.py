"""ΦID at each sample, under MMI or CCS (Mediano et al. 2019, 2025).

The lattice's nodes are indexed by the past and by the future, each in the order r, x, y, s.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from numit.arrays import Array, check_finite_array, check_whole_number
from numit.errors import InputError, require_choice
from numit.pid.lagged import refuse_flat_channels, split_past_and_future
from numit.pid.phiid import PhiAtoms

_LEAST_EIGENVALUE = 1e-13
# The rows of x, of y and of both, among x, y, x′ and y′.
_PASTS = ([0], [1], [0, 1])
_FUTURES = ([2], [3], [2, 3])
# The Möbius inversion along one side.
_INVERSION = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [-1, 0, 1, 0], [1, -1, -1, 1]])


class _Redundancies(NamedTuple):
    """The nodes with r: in the past for each future, in the future for each past, and in both."""

    from_either: list[Array]
    to_either: list[Array]
    double: Array


def _weigh_products(covariance: Array) -> Array:
    """Return each local information as weights of the products z_i z_j and of 1.

    The shape is (pair, 9, 11): nine informations, and ten products with the constant last.
    """
    rows, columns = np.triu_indices(4)

    def weigh_entropy(variables: list[int]) -> Array:
        block: Any = (slice(None), *np.ix_(variables, variables))
        inverse = np.zeros_like(covariance)
        inverse[block] = np.linalg.inv(covariance[block])
        product_weights = inverse[:, rows, columns] * np.where(rows == columns, 1, 2)
        return np.column_stack([product_weights, np.linalg.slogdet(covariance[block])[1]]) / 2

    pasts = [(past, weigh_entropy(past)) for past in _PASTS]
    futures = [(future, weigh_entropy(future)) for future in _FUTURES]
    informations = [
        h_past + h_future - weigh_entropy(past + future)
        for (past, h_past), (future, h_future) in product(pasts, futures)
    ]
    return np.stack(informations, axis=1)


def _compute_local_informations(series: Array) -> Array:
    """Return the nodes without r, as (past, future, pair, sample)."""
    count, _, samples = series.shape
    covariance = series @ series.mT / (samples - 1)
    if (np.linalg.eigvalsh(covariance)[:, 0] * (samples - 1) < _LEAST_EIGENVALUE).any():
        raise InputError("Two channels are copies, or predict each other without error. Drop one.")
    products = np.ones((count, 11, samples))
    for index, (i, j) in enumerate(zip(*np.triu_indices(4), strict=True)):
        np.multiply(series[:, i], series[:, j], out=products[:, index])
    informations = (_weigh_products(covariance) @ products).reshape(count, 3, 3, samples)
    return np.moveaxis(informations, 0, 2)


def _take_least(*candidates: Array) -> Array:
    """Return, for each pair, the whole series of the candidate with the smallest mean."""
    stacked = np.array(candidates)
    least = stacked.mean(axis=-1, keepdims=True).argmin(axis=0)
    return np.take_along_axis(stacked, least[None], axis=0)[0]


def _keep_where_signs_agree(value: Array, *others: Array) -> Array:
    """Return the value where all the others have its sign, and zero elsewhere."""
    is_positive = value > 0
    return value * np.logical_and.reduce([(other > 0) == is_positive for other in others])


def _find_mmi_redundancies(informations: Array) -> _Redundancies:
    from_either = [_take_least(x, y) for x, y, _ in informations.swapaxes(0, 1)]
    to_either = [_take_least(x, y) for x, y, _ in informations]
    double = _take_least(*informations[0, :2], *informations[1, :2])
    return _Redundancies(from_either, to_either, double)


def _compute_common_change(x: Array, y: Array, joint: Array) -> Array:
    """Return the local co-information where all three informations share its sign, else 0."""
    return _keep_where_signs_agree(x + y - joint, x, y, joint)


def _find_ccs_redundancies(informations: Array) -> _Redundancies:
    from_either = [_compute_common_change(*column) for column in informations.swapaxes(0, 1)]
    to_either = [_compute_common_change(*row) for row in informations]
    # The other fifteen nodes fix rtr - sts.
    rest_x, rest_y, rest_joint = (
        x + y - joint - redundancy
        for (x, y, joint), redundancy in zip(informations, to_either, strict=True)
    )
    rtr_less_sts = from_either[0] + from_either[1] - from_either[2] - rest_x - rest_y + rest_joint
    double = _keep_where_signs_agree(rtr_less_sts, *informations[0, :2], *informations[1, :2])
    return _Redundancies(from_either, to_either, double)


REDUNDANCIES = {"mmi": _find_mmi_redundancies, "ccs": _find_ccs_redundancies}


def compute_lattice(
    series: Array, measure: str, reduce: Callable[[Array], Any] = np.asarray
) -> Array:
    """Return all 16 nodes, each passed through `reduce`.

    `series` is (pair, x y x′ y′, sample), with rows of length 1.
    """
    informations = _compute_local_informations(series)
    from_either, to_either, double = REDUNDANCIES[measure](informations)
    rows = [[double, *from_either]]
    for redundancy, row in zip(to_either, informations, strict=True):
        rows.append([redundancy, *row])
    return np.array([list(map(reduce, row)) for row in rows])


def invert_lattice(nodes: Array, measure: str) -> PhiAtoms:
    """Return the atoms of a lattice's (4, 4, ...) nodes, by Möbius inversion."""
    atoms = np.einsum("ia,ab...,jb->ij...", _INVERSION, nodes, _INVERSION, optimize=True)
    whole_minus_sum = nodes[3, 3] - nodes[1, 1] - nodes[2, 2]
    phi_r = whole_minus_sum + nodes[0, 0]
    parts = [*atoms.reshape(16, *nodes.shape[2:]), whole_minus_sum, phi_r]
    return PhiAtoms(*parts, tmi=nodes[3, 3], measure=measure)


def _list_epochs(name: str, values: Any) -> list[Array]:
    """Return the argument called `name` as a list of 1-D epochs, or refuse it."""
    if isinstance(values, list | tuple) and len(values) and np.ndim(values[0]) == 1:
        return [check_finite_array(name, epoch) for epoch in values]
    array = check_finite_array(name, values)
    if array.ndim not in (1, 2):
        raise InputError(f"`{name}` must be one series, or its epochs as (epoch, sample).")
    return list(np.atleast_2d(array))


def local_phiid(x: Any, y: Any, lag: int = 1, measure: str = "mmi") -> PhiAtoms:
    """Compute the ΦID atoms of two series at each sample, in nats.

    Value k belongs to the past sample k and the future sample k + `lag`. Single values can be
    negative.

    Parameters
    ----------
    x, y : array_like, shape (sample,) or (epoch, sample), or list of 1-D arrays
        Each one series, or its epochs. No lag spans two epochs, and they are centred together.
    lag : int
        From the past to the future, in samples.
    measure : {"mmi", "ccs"}
        The means under "mmi" are the atoms of `pairwise_phiid`.

    Returns
    -------
    PhiAtoms
        Each atom as (sample,). For epochs it is (epoch, sample), or end to end where the epochs
        differ in length.

    References
    ----------
    Mediano et al. (2025), PNAS 122:e2423297122, doi:10.1073/pnas.2423297122.

    Examples
    --------
    y follows x by one sample, so information passes from x to y.

    >>> import numit
    >>> import numpy as np
    >>> x, noise = np.random.default_rng(0).standard_normal((2, 1000))
    >>> atoms = numit.local_phiid(x, np.roll(x, 1) + noise)
    >>> atoms.xty.shape
    (999,)
    >>> print(f"{atoms.xty.mean():.2f}")
    0.34
    """
    require_choice("measure", measure, REDUNDANCIES)
    x_epochs, y_epochs = _list_epochs("x", x), _list_epochs("y", y)
    lengths = [len(epoch) for epoch in x_epochs]
    if lengths != [len(epoch) for epoch in y_epochs]:
        raise InputError("`x` and `y` differ in shape. Give the same samples of both.")
    epochs = [np.array(pair) for pair in zip(x_epochs, y_epochs, strict=True)]
    past, future = split_past_and_future(epochs, check_whole_number("lag", lag))
    refuse_flat_channels(past, future)
    nodes = compute_lattice(np.vstack([past, future])[None], measure)
    is_stack = np.ndim(x[0]) == 1 and len(set(lengths)) == 1
    shape = (len(epochs), -1) if is_stack else (-1,)
    return invert_lattice(nodes.reshape(4, 4, *shape), f"local {measure}")

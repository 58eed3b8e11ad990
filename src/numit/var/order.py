"""Choosing a VAR model's order by an information criterion."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, check_whole_number, diagonal
from numit.errors import require_choice
from numit.var.fit import compute_lagged_moments

# What each coefficient costs, for a number of samples.
CRITERIA: dict[str, Callable[[Array], Array | float]] = {
    "aic": lambda _: 2.0,
    "bic": np.log,
    "hqic": lambda samples: 2 * np.log(np.log(samples)),
}
_OTHER_NAMES = {"hq": "hqic", "hannan-quinn": "hqic"}
_LEAST_EIGENVALUE = 1e-13


def evaluate_criterion(sums: Array, size: int, criterion: str) -> Array:
    """Return the criterion's value for the orders 1 and up, as (..., order).

    All orders are fitted, with a constant, to the same samples. `sums` are the last of the moments
    in `fit`. An order that predicts without error gets infinity.
    """
    samples = sums[..., 0, 0]
    scale = np.sqrt(diagonal(sums))
    sums = sums / scale[..., None] / scale[..., None, :]
    present = np.arange(1, size + 1)
    values = []
    for order in range(1, (sums.shape[-1] - 1) // size):
        rows = np.r_[0, size + 1 : (order + 1) * size + 1, present]
        joint = sums[..., rows[:, None], rows]
        errors = np.linalg.slogdet(joint)[1] - np.linalg.slogdet(joint[..., :-size, :-size])[1]
        cost = CRITERIA[criterion](samples) * order * size**2 / samples
        has_noise = np.linalg.eigvalsh(joint)[..., 0] > _LEAST_EIGENVALUE
        values.append(np.where(has_noise, errors + cost, np.inf))
    return np.stack(values, axis=-1)


def select_order(
    epochs: ArrayLike | Sequence[ArrayLike], highest: int = 10, criterion: str = "bic"
) -> int | Array:
    """Choose the order of a VAR model by an information criterion.

    Parameters
    ----------
    epochs : array_like, shape (..., epoch, channel, sample), or list of arrays, or Recording
        As in `fit_var`.
    highest : int
        The highest order to try. If this very order comes back, the best may lie beyond it.
    criterion : {"bic", "aic", "hqic"}
        "hqic" is Hannan and Quinn's.

    Returns
    -------
    int or ndarray of int
        The order from 1 to `highest` that the criterion prefers, or one for each member of a batch.

    Examples
    --------
    Channel 1 follows channel 0 by three samples.

    >>> import numit
    >>> import numpy as np
    >>> epochs = np.random.default_rng(0).standard_normal((10, 2, 500))
    >>> epochs[:, 1, 3:] += epochs[:, 0, :-3]
    >>> numit.select_order(epochs)
    3
    """
    criterion = _OTHER_NAMES.get(criterion, criterion)
    require_choice("criterion", criterion, CRITERIA)
    moments = compute_lagged_moments(epochs, check_whole_number("highest", highest))
    n_channels = moments[0].shape[-1] - 1
    best = evaluate_criterion(moments[-1], n_channels, criterion).argmin(axis=-1) + 1
    return best if best.ndim else int(best)

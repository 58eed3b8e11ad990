"""Choosing a VAR model's order by an information criterion."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, diagonal, whole_number
from numit.errors import require_choice
from numit.var.fit import lagged_moments

# What each coefficient costs, for a number of samples.
CRITERIA: dict[str, Callable[[Array], Array | float]] = {
    "aic": lambda _: 2.0,
    "bic": np.log,
    "hqic": lambda samples: 2 * np.log(np.log(samples)),
}
_OTHER_NAMES = {"hq": "hqic", "hannan-quinn": "hqic"}


def criteria(sums: Array, size: int, criterion: str) -> Array:
    """For orders 1 and up, as (..., order). All are fitted, with a constant, to the same samples.

    `sums` are the last of the moments in `fit`. An order that predicts without error gets infinity.
    """
    samples, scale = sums[..., 0, 0], np.sqrt(diagonal(sums))
    sums = sums / scale[..., None] / scale[..., None, :]
    present, values = np.arange(1, size + 1), []
    for order in range(1, (sums.shape[-1] - 1) // size):
        rows = np.r_[0, size + 1 : (order + 1) * size + 1, present]
        joint = sums[..., rows[:, None], rows]
        errors = np.linalg.slogdet(joint)[1] - np.linalg.slogdet(joint[..., :-size, :-size])[1]
        cost = CRITERIA[criterion](samples) * order * size**2 / samples
        values.append(np.where(np.linalg.eigvalsh(joint)[..., 0] > 1e-13, errors + cost, np.inf))
    return np.stack(values, axis=-1)


def select_order(
    epochs: ArrayLike | Sequence[ArrayLike], highest: int = 10, criterion: str = "bic"
) -> int | Array:
    """The order from 1 to `highest` that a criterion prefers, or one for each member of a batch.

    Parameters
    ----------
    epochs
        As in `fit_var`.
    highest
        If this very order comes back, the best may lie beyond it.
    criterion
        "aic", "bic", or "hqic" for Hannan and Quinn's.
    """
    criterion = _OTHER_NAMES.get(criterion, criterion)
    require_choice("criterion", criterion, CRITERIA)
    moments = lagged_moments(epochs, whole_number("highest", highest))
    best = criteria(moments[-1], moments[0].shape[-1] - 1, criterion).argmin(axis=-1) + 1
    return best if best.ndim else int(best)

"""Tables that pipelines save beside a time series, and that could be mistaken for one."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, quote_names
from numit.recordings.inference.channel_names import is_confound

_FREQUENCY = re.compile(r"(f|freqs?|frequency|frequencies|hz)([\W_]*(in )?hz\W*)?", re.IGNORECASE)
_REMEDY = "and no time series of a brain. Give the signals that it was made from."


def refuse_a_matrix(table: Array) -> None:
    """Refuse a symmetric or triangular matrix, such as one of correlations.

    Its diagonal may be anything, as Fisher's z makes it infinite.
    """
    if table.ndim == 2 and table.shape[0] == table.shape[1] >= 4 and table.dtype.kind in "fiu":
        above_diagonal = np.triu_indices(len(table), 1)
        upper, lower = table[above_diagonal], table.T[above_diagonal]
        is_filled = [np.nan_to_num(half).any() for half in (upper, lower)]
        is_symmetric = np.allclose(upper, lower, rtol=1e-4, atol=0, equal_nan=True)
        if any(is_filled) and (is_symmetric or not all(is_filled)):
            raise InputError(f"This is a symmetric matrix, as of correlations, {_REMEDY}")


def refuse_by_names(names: Sequence[str]) -> None:
    """Refuse a table whose column names are those of a spectrum or of confounds."""
    if any(map(_FREQUENCY.fullmatch, names[:2])):
        raise InputError(f"This is a spectrum, with a column of frequencies, {_REMEDY}")
    confounds = [name for name in names if is_confound(name)]
    if len(confounds) > max(3, 0.75 * len(names)):
        raise InputError(
            f"This is a table of confounds, such as {quote_names(confounds, 3)}, {_REMEDY}"
        )


def refuse_an_average(evidence: str) -> NoReturn:
    """Refuse an average over trials. `evidence` says what shows it to be one."""
    raise InputError(f"This is an average over trials ({evidence}), {_REMEDY}")


def describe_likely_spectrum(samples: Array) -> list[str]:
    """Return a caution if the samples look like a spectrum.

    Power is positive, and falls by orders of magnitude in every channel alike.
    """
    if samples.shape[1] < 16 or not (samples > 0).all():
        return []
    quarters = np.array_split(samples, 4, axis=1)
    first = np.median(quarters[0], axis=1)
    last = np.median(quarters[-1], axis=1)
    text = "every channel is positive and falls tenfold along it, as in a spectrum. Check the file"
    return [text] if (first > 10 * last).all() else []

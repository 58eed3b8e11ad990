"""O-information: whether redundancy or synergy leads among channels (Rosas et al. 2019)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numit.arrays import Array, covariance_factor, diagonal, log_det, lower_inverse
from numit.errors import InputError, require_choice
from numit.pid.lagged import as_epochs

ESTIMATORS = ("copula", "gaussian")


@dataclass(frozen=True)
class OInformation:
    """In nats. `o_information` is the first less the second, and `s_information` their sum.

    It is above zero where redundancy leads, and below where synergy does.
    """

    total_correlation: Array
    dual_total_correlation: Array
    o_information: Array
    s_information: Array


def as_estimated(epochs: Sequence[Array], estimator: str) -> Sequence[Array]:
    """Under the copula, each channel as the normal quantiles of its mid-ranks over all epochs."""
    require_choice("estimator", estimator, ESTIMATORS)
    if estimator == "gaussian":
        return epochs
    from scipy import special, stats

    ranks, ends = stats.rankdata(np.hstack(epochs), axis=1), np.cumsum([e.shape[1] for e in epochs])
    return np.split(special.ndtri(ranks / (ends[-1] + 1)), ends[:-1], axis=1)


def _require_samples(samples: Array | int, size: int) -> None:
    if np.min(samples) <= size + 1:
        raise InputError(
            f"There are too few samples: {np.min(samples):.0f} of {size} channels. Check that time "
            "is the last axis, or take smaller subsets."
        )


def from_covariance(covariance: Array, samples: Array | int, estimator: str) -> OInformation:
    """Of (..., channel, channel) covariances of so many samples, already `as_estimated`."""
    from scipy.special import digamma

    _require_samples(samples, size := covariance.shape[-1])
    factor = covariance_factor("series", covariance)
    # Each entropy is less a constant for each channel, which cancels in both correlations.
    whole, each = log_det(factor), np.log(diagonal(covariance)).sum(axis=-1) / 2
    without_each = size * whole + np.log((lower_inverse(factor) ** 2).sum(axis=-2)).sum(axis=-1) / 2
    if estimator == "copula":  # The bias of Ince et al. (2017), for 1, 2, … channels.
        bias = digamma((np.expand_dims(samples, -1) - np.arange(1, size + 1)) / 2).cumsum(-1) / 2
        whole, each = whole - bias[..., -1], each - size * bias[..., 0]
        without_each = without_each - size * bias[..., -2]
    total, dual = each - whole, without_each - (size - 1) * whole
    return OInformation(total, dual, total - dual, total + dual)


def _checked(subsets: ArrayLike, channels: int) -> Array:
    rows = np.array(subsets, dtype=object)
    is_whole = all(
        isinstance(own, int | np.integer) and not isinstance(own, bool) for own in rows.flat
    )
    if not (is_whole and rows.ndim and rows.size and rows.shape[-1] >= 2):
        raise InputError("`subsets` must be rows of 2 or more channel numbers, all equally long.")
    ordered = np.sort(rows.astype(int), axis=-1)
    if ordered.min() < 0 or ordered.max() >= channels or not np.diff(ordered).all():
        raise InputError(f"Each of `subsets` needs distinct numbers from 0 to {channels - 1}.")
    return ordered


def o_information(
    series: Any, estimator: str = "copula", *, subsets: ArrayLike | None = None
) -> OInformation:
    """The O-information of all channels at one moment, with its parts, in nats.

    Parameters
    ----------
    series
        (channel, sample), several such epochs, or a `Recording`. Epochs are pooled.
    estimator
        "copula" goes by each channel's ranks, and corrects the bias of independent samples.
        "gaussian" takes the covariance as it is.
    subsets : (..., size)
        Channel numbers. Each result then has one value for each subset.
    """
    samples = np.hstack(as_epochs(series))
    rows = np.arange(len(samples)) if subsets is None else _checked(subsets, len(samples))
    if len(flat := np.intersect1d(np.flatnonzero((spans := np.ptp(samples, axis=1)) == 0), rows)):
        raise InputError(f"The channel at index {flat[0]} is flat. Leave it out.")
    _require_samples(samples.shape[1], rows.shape[-1])
    cells = rows[..., :, None], rows[..., None, :]
    covariance = np.cov(samples / np.where(spans > 0, spans, 1)[:, None])[cells]
    if estimator != "gaussian":
        # Ranks would hide that a channel is a sum of others, as under an average reference.
        covariance_factor("series", covariance)
        covariance = np.cov(as_estimated([samples], estimator)[0])[cells]
    return from_covariance(covariance, samples.shape[1], estimator)

"""The VAR model of each subset of a recording."""

import warnings

import numpy as np

from numit.arrays import Array, chunks, whole_number
from numit.errors import InputError, InputWarning, about, listed, require_choice
from numit.recordings.preprocess import Prepared
from numit.recordings.rank import rank
from numit.var.fit import METHODS, fit_moments, pooled_covariance, require_samples
from numit.var.model import VarModel
from numit.var.subset_moments import subset_moments


def _require_full_rank(data: Prepared, channels: Array, moments: list[Array]) -> None:
    ranks = rank(pooled_covariance(moments)[1], data.rounding_noise[channels])
    if (short := ranks < channels.shape[1]).any():
        names = np.array(data.recording.channels)[channels[short][0]]
        raise InputError(
            f"A subset is rank-deficient at the precision of the data: {listed(names)} have rank "
            f"{ranks[short][0]}, and the whole recording {data.rank}. Some channels are "
            "combinations of others, as after re-referencing or ICA. Lower `regions`, or leave "
            "such channels out with `exclude`."
        )


def _warn_if_thin(source: str, lengths: Array, regions: int, order: int) -> None:
    samples = (lengths - order).sum(axis=1).min()
    if samples < 10 * regions * order:
        warnings.warn(
            f"{source}: a subset has only {samples} samples for {regions * order} coefficients a "
            f"channel, so chance alone adds some {regions**2 * order / (2 * samples):.1f} nats to "
            "its TMI. Use more data, fewer regions or a lower order.",
            InputWarning,
            stacklevel=3,
        )


def fit_subsets(
    data: Prepared, channels: Array, epochs: Array, order: int = 1, method: str = "lwr"
) -> VarModel:
    """One model for each row of `channels` and `epochs`, refusing any that is unsound."""
    require_choice("method", method, METHODS)
    recording = data.recording
    with about(recording.source):
        lengths = np.array([epoch.shape[1] for epoch in recording.epochs])
        if lengths.min() <= whole_number("order", order):
            # Every epoch is summed, so one that is too short counts even if no subset drew it.
            require_samples(lengths, channels.shape[1], order)
        require_samples(lengths[epochs], channels.shape[1], order)
        _warn_if_thin(recording.source, lengths[epochs], channels.shape[1], order)
        models = []
        size = (order + 1) * channels.shape[1]
        for at in chunks(len(channels), size**2 * (order + 1) + len(lengths), budget=2**23):
            moments = subset_moments(recording.epochs, channels[at], epochs[at], order)
            _require_full_rank(data, channels[at], moments)
            models.append(fit_moments(moments, method))
    return VarModel(
        np.concatenate([model.coefficients for model in models]),
        np.concatenate([model.noise_covariance for model in models]),
    )

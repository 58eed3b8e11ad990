"""Fitting a VAR model to each subset of one recording."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce

import numpy as np

from numit.arrays import Array, cut_into_chunks
from numit.errors import (
    InputError,
    prefix_errors,
    quote_names,
    require_choice,
)
from numit.nulls.limits import find_highest_tmi, require_supported
from numit.recordings.cleaning.preprocess import Prepared
from numit.recordings.cleaning.rank import count_rank
from numit.undefined import fill_where_defined
from numit.var.fit import METHODS, compute_pooled_covariance, fit_moments, require_samples
from numit.var.model import pack_model
from numit.var.subset_moments import compute_subset_moments

# `numit check` fits this many of a study's subsets, which meet each region several times. A fault
# among them is the recording's, which is refused. A rarer one costs only its own subset.
SUBSETS_TRIED = 100
# Channels that all faulty subsets hold are named if chance would put fewer than this many there.
_MOST_SUSPECTS_BY_CHANCE = 0.05
_MOMENTS_BUDGET = 2**23  # Numbers in memory at a time.


def require_full_rank(data: Prepared, channels: Array, covariance: Array) -> None:
    """Raise if any subset is rank-deficient. Each has a row of `channels` and a covariance."""
    ranks = count_rank(covariance, data.rounding_noise[channels])
    is_deficient = ranks < channels.shape[1]
    if is_deficient.any():
        names = np.array(data.recording.channels)[channels[is_deficient][0]]
        raise InputError(
            f"A subset is rank-deficient at the precision of the data: {quote_names(names)} have "
            "rank "
            f"{ranks[is_deficient][0]}, and the whole recording {data.rank}. Some channels are "
            "combinations of others, as after re-referencing or ICA. Lower `regions` (in a "
            "config, `subsets.regions`), or leave such channels out with `exclude`."
        )


def _chunk_moments(
    samples: Sequence[Array], channels: Array, epochs: Array, order: int
) -> Iterator[tuple[slice, list[Array]]]:
    """Yield the moments of as many subsets at a time as fit in memory."""
    size = (order + 1) * channels.shape[1]
    numbers_per_subset = size**2 * (order + 1) + len(samples)
    for chunk in cut_into_chunks(len(channels), numbers_per_subset, budget=_MOMENTS_BUDGET):
        yield chunk, compute_subset_moments(samples, channels[chunk], epochs[chunk], order)


def fit_each_subset(
    samples: Sequence[Array],
    channels: Array,
    epochs: Array,
    order: int,
    method: str,
    require_rank: Callable[[Array, Array], None] | None = None,
) -> tuple[dict[str, Array], dict[int, str]]:
    """Fit a model to each row of `channels` and `epochs`, wherever that gives a sound one.

    Returns the packed models, with NaN where there is none, and the reason for each missing one.
    `require_rank` gets the subsets' channels and covariances, and may refuse them. With it, a
    model also has to be stable, with a TMI that the null supports.
    """
    n_subsets, n_regions = channels.shape
    models = {
        "coefficients": np.full((n_subsets, order, n_regions, n_regions), np.nan),
        "noise": np.full((n_subsets, n_regions * (n_regions + 1) // 2), np.nan),
    }

    def fill(subset_numbers: Array, moments: Sequence[Array], part: slice) -> None:
        part_moments = [sums[part] for sums in moments]
        if require_rank:
            require_rank(channels[subset_numbers[part]], compute_pooled_covariance(part_moments)[1])
        model = fit_moments(part_moments, method)
        if require_rank:
            require_supported(model.tmi, find_highest_tmi(n_regions))
        for name, values in pack_model(model).items():
            models[name][subset_numbers[part]] = values

    reasons: dict[int, str] = {}
    for chunk, moments in _chunk_moments(samples, channels, epochs, order):
        subset_numbers = np.arange(n_subsets)[chunk]
        refused = fill_where_defined(partial(fill, subset_numbers, moments), len(subset_numbers))
        reasons |= {chunk.start + position: reason for position, reason in refused.items()}
    return models, reasons


def _name_suspects(faulty_subsets: Array, names: Sequence[str]) -> str:
    """Name the channels that every faulty subset holds, unless that could well be chance."""
    n_faulty, n_regions = faulty_subsets.shape
    suspects = reduce(np.intersect1d, faulty_subsets)
    expected_by_chance = len(names) * (n_regions / len(names)) ** n_faulty
    if len(suspects) and expected_by_chance < _MOST_SUSPECTS_BY_CHANCE:
        return f", which all hold {quote_names(np.array(names)[suspects])}"
    return ""


def fit_subsets(
    data: Prepared,
    channels: Array,
    epochs: Array,
    samples: Sequence[Array],
    order: int,
    method: str,
    required: int | None = None,
) -> tuple[dict[str, Array], dict[int, str]]:
    """Fit a recording's subsets as `fit_each_subset` does, and refuse it if any is unsound.

    With `required`, only so many subsets, from the first, have to be sound.
    """
    require_choice("method", method, METHODS)
    with prefix_errors(data.recording.source):
        lengths = np.array([epoch.shape[1] for epoch in samples])
        require_samples(lengths[epochs], channels.shape[1], order)
        require_rank = partial(require_full_rank, data)
        models, reasons = fit_each_subset(samples, channels, epochs, order, method, require_rank)
        n_tried = len(channels[:required])
        faulty = [number for number in reasons if number < n_tried]
        if faulty:
            extent = f"This affects {len(faulty)} of {n_tried} subsets"
            suspects = _name_suspects(channels[faulty], data.recording.channels)
            raise InputError(f"{reasons[faulty[0]]} {extent}{suspects}.")
    return models, reasons

"""Fitting a VAR model to each subset, and keeping the models on disk."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from numit.arrays import Array, cut_into_chunks
from numit.errors import (
    InputError,
    collect_problems,
    prefix_errors,
    quote_names,
    refuse,
    require_choice,
)
from numit.files import archive
from numit.files.atomic import PathLike
from numit.files.tsv import Columns, collect_columns
from numit.notes import Kind, Note, is_kind
from numit.nulls.limits import find_highest_tmi, require_supported
from numit.recordings.cleaning.preprocess import Prepared, compute_covariance
from numit.recordings.cleaning.rank import count_rank
from numit.stages.pieces import Outline
from numit.stages.recording_quality import make_quality_row, tabulate_spectra
from numit.stages.sample_subsets import Recordings, Subsets
from numit.undefined import fill_where_defined
from numit.var.fit import METHODS, compute_pooled_covariance, fit_moments, require_samples
from numit.var.model import VarModel, pack_model, unpack_model
from numit.var.subset_moments import compute_subset_moments

# `numit check` fits this many of a study's subsets, which meet each region several times. A fault
# among them is the recording's, which is refused. A rarer one costs only its own subset.
SUBSETS_TRIED = 100
# Channels that all faulty subsets hold are named if chance would put fewer than this many there.
_MOST_SUSPECTS_BY_CHANCE = 0.05
_MOMENTS_BUDGET = 2**23  # Numbers in memory at a time.


def _require_full_rank(data: Prepared, channels: Array, covariance: Array) -> None:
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

    Returns the `packed` models, with NaN for the others, and the reason for each of those.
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
        require_rank = partial(_require_full_rank, data)
        models, reasons = fit_each_subset(samples, channels, epochs, order, method, require_rank)
        n_tried = len(channels[:required])
        faulty = [number for number in reasons if number < n_tried]
        if faulty:
            extent = f"This affects {len(faulty)} of {n_tried} subsets"
            suspects = _name_suspects(channels[faulty], data.recording.channels)
            raise InputError(f"{reasons[faulty[0]]} {extent}{suspects}.")
    return models, reasons


@dataclass(frozen=True)
class Fits:
    """A subject's `models`, by condition with any baseline first.

    `regions` has each subset that was drawn, as rows of `channels`. The models are those of the
    subsets with the numbers `fitted`, which have a sound model in every condition.
    """

    group: str
    subject: str
    channels: list[str]
    regions: Array
    fitted: Array
    models: Mapping[str, VarModel]


def _fit_condition(
    data: Prepared, subsets: Subsets, condition: str, order: int, method: str
) -> tuple[dict[str, Array], dict[int, str]]:
    """Fit one condition's subsets, of which those that `numit check` tries have to be sound."""
    channels = subsets.find_region_rows(data.recording)
    samples = subsets.take_used_samples(condition, data.recording)
    epochs = subsets.epochs[condition]
    models, reasons = fit_subsets(data, channels, epochs, samples, order, method, SUBSETS_TRIED)
    if subsets.places[condition] is not None:  # Scaling each piece hides a dependence.
        recording_covariance = compute_covariance(data.recording.epochs)
        covariance = recording_covariance[channels[:, :, None], channels[:, None]]
        with prefix_errors(data.recording.source):
            _require_full_rank(data, channels[:SUBSETS_TRIED], covariance[:SUBSETS_TRIED])
        reasons |= fill_where_defined(
            lambda part: _require_full_rank(data, channels[part], covariance[part]), len(channels)
        )
    return models, reasons


def _describe_cuts(recordings: Recordings, subsets: Subsets, condition: str) -> list[str]:
    """Say how a recording was cut, since another recording's length may be why it is refused."""
    notes = subsets.notes[condition]
    cuts = [note for note in notes if is_kind(note, Kind.SHORTENED, Kind.CUT_ALIKE)]
    shortest = min(recordings.values(), key=lambda data: sum(Outline.from_prepared(data).lengths))
    remedy = (
        f"This subject's shortest recording is {shortest.recording.source}. Between groups, "
        "`numit check` names the study's in a warning. Exclude its subject"
    )
    return [f"{recordings[condition].recording.source}: It {note}. {remedy}." for note in cuts]


def _describe_unfitted(reasons: Mapping[int, str], count: int) -> list[str]:
    """Return a note if any of the `count` subsets has no sound model, with the first reason."""
    if not reasons:
        return []
    first_reason = next(iter(reasons.values())).rstrip(".")
    text = (
        f"has {len(reasons)} of {count} subsets left out of every result, as one of the subject's "
        f"conditions has no sound model there. {first_reason}"
    )
    return [Note(Kind.UNFITTED_SUBSETS, text)]


def fit_conditions(
    recordings: Recordings,
    subsets: Subsets,
    order: int,
    method: str,
    group: str = "",
    subject: str = "",
) -> tuple[Fits, dict[str, dict[str, Any]]]:
    """Fit each condition's models, and return them with its row of the quality table."""
    packed_models: dict[str, dict[str, Array]] = {}
    reasons: dict[int, str] = {}
    problems: list[str] = []
    for condition, data in recordings.items():
        with collect_problems(problems):
            arrays, refused = _fit_condition(data, subsets, condition, order, method)
            packed_models[condition] = arrays
            reasons |= refused
        if condition not in packed_models:
            problems += _describe_cuts(recordings, subsets, condition)
    refuse(problems)

    fitted = np.delete(np.arange(len(subsets.regions)), list(reasons))
    models = {}
    for condition, arrays in packed_models.items():
        models[condition] = unpack_model({name: values[fitted] for name, values in arrays.items()})
    notes = _describe_unfitted(reasons, len(subsets.regions))
    quality = {
        condition: make_quality_row(data, subsets, condition, models[condition], notes)
        for condition, data in recordings.items()
    }
    return Fits(group, subject, subsets.channels, subsets.regions, fitted, models), quality


def fit_subject(
    recordings: Recordings, subsets: Subsets, names: Mapping[str, str], order: int, method: str
) -> tuple[Fits, Columns, Columns]:
    """Return a subject's models, with its part of the tables of quality and of spectra."""
    fits, quality = fit_conditions(recordings, subsets, order, method, **names)
    quality_rows = ({**names, "condition": condition, **row} for condition, row in quality.items())
    spectrum_rows = ({**names, **row} for row in tabulate_spectra(recordings))
    return fits, collect_columns(quality_rows), collect_columns(spectrum_rows)


def save_fits(path: PathLike, fits: Fits) -> None:
    """Save a subject's models, packed, with the conditions along each array's first axis."""
    facts = {
        "group": fits.group,
        "subject": fits.subject,
        "channels": fits.channels,
        "conditions": list(fits.models),
    }
    packed_models = [pack_model(model) for model in fits.models.values()]
    arrays = {name: np.stack([model[name] for model in packed_models]) for name in packed_models[0]}
    arrays["regions"] = archive.narrow_integers(fits.regions)
    arrays["fitted"] = archive.narrow_integers(fits.fitted)
    archive.save(path, "models", facts, arrays)


def load_fits(path: PathLike) -> Fits:
    """Load what `save_fits` saved. Format version 1 did not pack its models."""
    facts, arrays = archive.load(path, "models")
    regions = arrays.pop("regions").astype(int)
    fitted = arrays.pop("fitted", np.arange(len(regions))).astype(int)
    models = {}
    for number, condition in enumerate(facts["conditions"]):
        stored = {name: values[number] for name, values in arrays.items()}
        models[condition] = unpack_model(stored) if facts["version"] > 1 else VarModel(**stored)
    return Fits(facts["group"], facts["subject"], facts["channels"], regions, fitted, models)

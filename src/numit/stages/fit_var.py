"""Fitting a VAR model to each subset, and keeping the models on disk."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from numit.arrays import Array, chunks
from numit.errors import InputError, about, collected, listed, refuse, require_choice
from numit.files import archive
from numit.files.atomic import PathLike
from numit.files.tsv import Columns, from_rows
from numit.notes import Kind, Note, is_kind
from numit.nulls.limits import highest_tmi, require_supported
from numit.recordings.cleaning.pooling import rows_of
from numit.recordings.cleaning.preprocess import Prepared, covariance_of
from numit.recordings.cleaning.rank import rank
from numit.stages.pieces import Outline
from numit.stages.recording_quality import quality_row, spectra
from numit.stages.sample_subsets import Recordings, Subsets
from numit.undefined import fill_where_defined
from numit.var.fit import METHODS, fit_moments, pooled_covariance, require_samples
from numit.var.model import VarModel, packed, unpacked
from numit.var.subset_moments import subset_moments

# `numit check` fits this many of a study's subsets, which meet each region several times. A fault
# among them is the recording's, which is refused. A rarer one costs only its own subset.
SUBSETS_TRIED = 100


def _require_full_rank(data: Prepared, channels: Array, covariance: Array) -> None:
    ranks = rank(covariance, data.rounding_noise[channels])
    if (short := ranks < channels.shape[1]).any():
        names = np.array(data.recording.channels)[channels[short][0]]
        raise InputError(
            f"A subset is rank-deficient at the precision of the data: {listed(names)} have rank "
            f"{ranks[short][0]}, and the whole recording {data.rank}. Some channels are "
            "combinations of others, as after re-referencing or ICA. Lower `regions` (in a "
            "config, `subsets.regions`), or leave such channels out with `exclude`."
        )


def _chunked_moments(
    samples: Sequence[Array], channels: Array, epochs: Array, order: int
) -> Iterator[tuple[slice, list[Array]]]:
    """Yield the moments of as many subsets at a time as fit in memory."""
    size = (order + 1) * channels.shape[1]
    for at in chunks(len(channels), size**2 * (order + 1) + len(samples), budget=2**23):
        yield at, subset_moments(samples, channels[at], epochs[at], order)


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
    count, size = channels.shape
    models = {
        "coefficients": np.full((count, order, size, size), np.nan),
        "noise": np.full((count, size * (size + 1) // 2), np.nan),
    }

    def fill(numbers: Array, moments: Sequence[Array], part: slice) -> None:
        chosen = [sums[part] for sums in moments]
        if require_rank:
            require_rank(channels[numbers[part]], pooled_covariance(chosen)[1])
        model = fit_moments(chosen, method)
        if require_rank:
            require_supported(model.tmi, highest_tmi(size))
        for name, values in packed(model).items():
            models[name][numbers[part]] = values

    reasons: dict[int, str] = {}
    for at, moments in _chunked_moments(samples, channels, epochs, order):
        numbers = np.arange(count)[at]
        refused = fill_where_defined(partial(fill, numbers, moments), len(numbers))
        reasons |= {at.start + position: reason for position, reason in refused.items()}
    return models, reasons


def _name_suspects(faulty: Array, names: Sequence[str]) -> str:
    """Name the channels that every faulty subset holds, unless that could well be chance."""
    in_all = reduce(np.intersect1d, faulty)
    expected_by_chance = len(names) * (faulty.shape[1] / len(names)) ** len(faulty)
    if len(in_all) and expected_by_chance < 0.05:
        return f", which all hold {listed(np.array(names)[in_all])}"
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
    with about(data.recording.source):
        lengths = np.array([epoch.shape[1] for epoch in samples])
        require_samples(lengths[epochs], channels.shape[1], order)
        require_rank = partial(_require_full_rank, data)
        models, reasons = fit_each_subset(samples, channels, epochs, order, method, require_rank)
        tried = len(channels[:required])
        if faulty := [number for number in reasons if number < tried]:
            count = f"This affects {len(faulty)} of {tried} subsets"
            suspects = _name_suspects(channels[faulty], data.recording.channels)
            raise InputError(f"{reasons[faulty[0]]} {count}{suspects}.")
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
    channels = np.array(rows_of(data.recording, subsets.channels))[subsets.regions]
    samples = subsets.in_use(condition, data.recording)
    epochs = subsets.epochs[condition]
    models, reasons = fit_subsets(data, channels, epochs, samples, order, method, SUBSETS_TRIED)
    if subsets.places[condition] is not None:  # Scaling each piece hides a dependence.
        covariance = covariance_of(data.recording.epochs)[channels[:, :, None], channels[:, None]]
        with about(data.recording.source):
            _require_full_rank(data, channels[:SUBSETS_TRIED], covariance[:SUBSETS_TRIED])
        reasons |= fill_where_defined(
            lambda part: _require_full_rank(data, channels[part], covariance[part]), len(channels)
        )
    return models, reasons


def _describe_cuts(recordings: Recordings, subsets: Subsets, condition: str) -> list[str]:
    """Say how a recording was cut, since another recording's length may be why it is refused."""
    notes = subsets.notes[condition]
    cuts = [note for note in notes if is_kind(note, Kind.SHORTENED, Kind.CUT_ALIKE)]
    shortest = min(recordings.values(), key=lambda data: sum(Outline.of(data).lengths))
    remedy = (
        f"This subject's shortest recording is {shortest.recording.source}. Between groups, "
        "`numit check` names the study's in a warning. Exclude its subject"
    )
    return [f"{recordings[condition].recording.source}: It {note}. {remedy}." for note in cuts]


def _describe_unfitted(reasons: Mapping[int, str], count: int) -> list[str]:
    if not reasons:
        return []
    text = (
        f"has {len(reasons)} of {count} subsets left out of every result, as one of the subject's "
        f"conditions has no sound model there. {next(iter(reasons.values())).rstrip('.')}"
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
    stored: dict[str, dict[str, Array]] = {}
    reasons: dict[int, str] = {}
    problems: list[str] = []
    for condition, data in recordings.items():
        with collected(problems):
            stored[condition], refused = _fit_condition(data, subsets, condition, order, method)
            reasons |= refused
        if condition not in stored:
            problems += _describe_cuts(recordings, subsets, condition)
    refuse(problems)

    fitted = np.delete(np.arange(len(subsets.regions)), list(reasons))
    models = {
        condition: unpacked({name: values[fitted] for name, values in arrays.items()})
        for condition, arrays in stored.items()
    }
    notes = _describe_unfitted(reasons, len(subsets.regions))
    quality = {
        condition: quality_row(data, subsets, condition, models[condition], notes)
        for condition, data in recordings.items()
    }
    return Fits(group, subject, subsets.channels, subsets.regions, fitted, models), quality


def fit_subject(
    recordings: Recordings, subsets: Subsets, names: Mapping[str, str], order: int, method: str
) -> tuple[Fits, Columns, Columns]:
    """Return a subject's models, with its part of the tables of quality and of spectra."""
    fits, by_condition = fit_conditions(recordings, subsets, order, method, **names)
    quality = ({**names, "condition": name} | row for name, row in by_condition.items())
    return fits, from_rows(quality), from_rows({**names} | row for row in spectra(recordings))


def save_fits(path: PathLike, fits: Fits) -> None:
    facts = {"group": fits.group, "subject": fits.subject, "channels": fits.channels}
    each = list(map(packed, fits.models.values()))
    arrays = {name: np.stack([own[name] for own in each]) for name in each[0]}
    arrays["regions"] = archive.narrowed(fits.regions)
    arrays["fitted"] = archive.narrowed(fits.fitted)
    archive.save(path, "models", facts | {"conditions": list(fits.models)}, arrays)


def load_fits(path: PathLike) -> Fits:
    facts, arrays = archive.load(path, "models")
    regions = arrays.pop("regions").astype(int)
    fitted = arrays.pop("fitted", np.arange(len(regions))).astype(int)
    restored = unpacked if facts["version"] > 1 else lambda whole: VarModel(**whole)
    models = {
        condition: restored({name: values[number] for name, values in arrays.items()})
        for number, condition in enumerate(facts["conditions"])
    }
    return Fits(facts["group"], facts["subject"], facts["channels"], regions, fitted, models)

"""Fitting all of a subject's conditions, with notes on what could not be fitted."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import (
    collect_problems,
    prefix_errors,
    refuse,
)
from numit.files.tsv import Columns, collect_columns
from numit.notes import Kind, Note, is_kind
from numit.recordings.cleaning.preprocess import Prepared, compute_covariance
from numit.stages.fit_subsets import SUBSETS_TRIED, fit_subsets, require_full_rank
from numit.stages.fits import Fits
from numit.stages.pieces import Outline
from numit.stages.recording_quality import make_quality_row, tabulate_spectra
from numit.stages.sample_subsets import Recordings, Subsets
from numit.undefined import fill_where_defined
from numit.var.model import unpack_model


def _fit_condition(
    data: Prepared, subsets: Subsets, condition: str, order: int, method: str
) -> tuple[dict[str, Array], dict[int, str]]:
    """Fit one condition's subsets. The first ones, which `numit check` tries, have to be sound."""
    channels = subsets.find_region_rows(data.recording)
    samples = subsets.take_used_samples(condition, data.recording)
    epochs = subsets.epochs[condition]
    models, reasons = fit_subsets(data, channels, epochs, samples, order, method, SUBSETS_TRIED)
    if subsets.places[condition] is not None:  # Scaling each piece hides a dependence.
        recording_covariance = compute_covariance(data.recording.epochs)
        covariance = recording_covariance[channels[:, :, None], channels[:, None]]
        with prefix_errors(data.recording.source):
            require_full_rank(data, channels[:SUBSETS_TRIED], covariance[:SUBSETS_TRIED])
        reasons |= fill_where_defined(
            lambda part: require_full_rank(data, channels[part], covariance[part]), len(channels)
        )
    return models, reasons


def _describe_cuts(recordings: Recordings, subsets: Subsets, condition: str) -> list[str]:
    """Say how a recording was cut, since another recording's length may be why it is refused."""
    notes = subsets.notes[condition]
    cuts = [note for note in notes if is_kind(note, Kind.SHORTENED, Kind.CUT_ALIKE)]
    shortest = min(recordings.values(), key=lambda data: sum(Outline.from_prepared(data).lengths))
    remedy = (
        f"This subject's shortest recording is {shortest.recording.source}. If groups are "
        "compared, a warning of `numit check` names the shortest in the whole study. List that "
        "recording's subject in `exclude_subjects`"
    )
    return [f"{recordings[condition].recording.source}: It {note}. {remedy}." for note in cuts]


def _describe_unfitted(reasons: Mapping[int, str], count: int) -> list[str]:
    """Return a note if any of the `count` subsets has no sound model, with the first reason."""
    if not reasons:
        return []
    first_reason = next(iter(reasons.values())).rstrip(".")
    text = (
        f"has {len(reasons)} of {count} subsets left out of every result, as no usable VAR model "
        f"could be fitted to them in one of the subject's conditions. {first_reason}"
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
    fits = Fits(
        group=group,
        subject=subject,
        channels=subsets.channels,
        regions=subsets.regions,
        fitted=fitted,
        models=models,
    )
    return fits, quality


def fit_subject(
    recordings: Recordings, subsets: Subsets, names: Mapping[str, str], order: int, method: str
) -> tuple[Fits, Columns, Columns]:
    """Return a subject's models, with its part of the tables of quality and of spectra."""
    fits, quality = fit_conditions(recordings, subsets, order, method, **names)
    quality_rows = ({**names, "condition": condition, **row} for condition, row in quality.items())
    spectrum_rows = ({**names, **row} for row in tabulate_spectra(recordings))
    return fits, collect_columns(quality_rows), collect_columns(spectrum_rows)

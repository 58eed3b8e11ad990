"""Fitting a VAR model to each subset, and keeping the models on disk."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from numit.arrays import Array, chunks
from numit.errors import InputError, about, collected, listed, refuse, require_choice
from numit.files import archive
from numit.files.atomic import PathLike
from numit.notes import Kind, is_kind
from numit.recordings.cleaning.pooling import rows_of
from numit.recordings.cleaning.preprocess import Prepared, covariance_of
from numit.recordings.cleaning.rank import rank
from numit.stages.recording_quality import quality_row
from numit.stages.sample_subsets import Recordings, Subsets
from numit.var.fit import METHODS, fit_moments, pooled_covariance, require_samples
from numit.var.model import VarModel, packed, unpacked
from numit.var.subset_moments import subset_moments


def _require_full_rank(data: Prepared, channels: Array, covariance: Array) -> None:
    ranks = rank(covariance, data.rounding_noise[channels])
    if (short := ranks < channels.shape[1]).any():
        names = np.array(data.recording.channels)[channels[short][0]]
        raise InputError(
            f"A subset is rank-deficient at the precision of the data: {listed(names)} have rank "
            f"{ranks[short][0]}, and the whole recording {data.rank}. Some channels are "
            "combinations of others, as after re-referencing or ICA. Lower `regions`, or leave "
            "such channels out with `exclude`."
        )


def models_of(
    samples: Sequence[Array],
    channels: Array,
    epochs: Array,
    order: int,
    method: str,
    check: Callable[[Array, Array], None] | None = None,
) -> VarModel:
    """One model for each row of `channels` and `epochs`. `check` sees their covariances."""
    models, size = [], (order + 1) * channels.shape[1]
    for at in chunks(len(channels), size**2 * (order + 1) + len(samples), budget=2**23):
        moments = subset_moments(samples, channels[at], epochs[at], order)
        if check:
            check(channels[at], pooled_covariance(moments)[1])
        models.append(fit_moments(moments, method))
    return VarModel(
        np.concatenate([model.coefficients for model in models]),
        np.concatenate([model.noise_covariance for model in models]),
    )


def fit_subsets(
    data: Prepared,
    channels: Array,
    epochs: Array,
    samples: Sequence[Array],
    order: int,
    method: str,
) -> VarModel:
    """The models of a recording's subsets, refusing any that is unsound."""
    require_choice("method", method, METHODS)
    recording = data.recording
    with about(recording.source):
        lengths = np.array([epoch.shape[1] for epoch in samples])
        require_samples(lengths[epochs], channels.shape[1], order)
        check = partial(_require_full_rank, data)
        return models_of(samples, channels, epochs, order, method, check)


def fit_conditions(
    recordings: Recordings, subsets: Subsets, order: int, method: str
) -> tuple[dict[str, VarModel], dict[str, dict[str, Any]]]:
    """Each condition's models, and its row of the quality table."""
    models, quality = {}, {}
    problems: list[str] = []
    for condition, data in recordings.items():
        rows = np.array(rows_of(data.recording, subsets.channels))
        with collected(problems):
            own, samples = rows[subsets.regions], subsets.in_use(condition, data.recording)
            if subsets.places[condition] is not None:  # Scaling each piece hides a dependence.
                covariance = covariance_of(data.recording.epochs)
                with about(data.recording.source):
                    _require_full_rank(data, own, covariance[own[:, :, None], own[:, None]])
            model = fit_subsets(data, own, subsets.epochs[condition], samples, order, method)
            models[condition] = model
            quality[condition] = quality_row(data, subsets, condition, samples, model)
        if condition not in quality:  # Another recording's length may be the cause.
            cut = [
                n for n in subsets.notes[condition] if is_kind(n, Kind.SHORTENED, Kind.CUT_ALIKE)
            ]
            remedy = "`numit check` names the shortest, whose subject you could exclude"
            problems += [f"{data.recording.source}: It {note}. {remedy}." for note in cut]
    refuse(problems)
    return models, quality


@dataclass(frozen=True)
class Fits:
    """`regions` are rows of `channels`. `models` are by condition, any baseline first."""

    group: str
    subject: str
    channels: list[str]
    regions: Array
    models: Mapping[str, VarModel]


def save_fits(path: PathLike, fits: Fits) -> None:
    facts = {"group": fits.group, "subject": fits.subject, "channels": fits.channels}
    each = list(map(packed, fits.models.values()))
    arrays = {name: np.stack([own[name] for own in each]) for name in each[0]}
    arrays["regions"] = archive.narrowed(fits.regions)
    archive.save(path, "models", facts | {"conditions": list(fits.models)}, arrays)


def load_fits(path: PathLike) -> Fits:
    facts, arrays = archive.load(path, "models")
    regions = arrays.pop("regions").astype(int)
    restored = unpacked if facts["version"] > 1 else lambda whole: VarModel(**whole)
    models = {
        condition: restored({name: values[number] for name, values in arrays.items()})
        for number, condition in enumerate(facts["conditions"])
    }
    return Fits(facts["group"], facts["subject"], facts["channels"], regions, models)

"""Fitting one subject's subsets, and reporting on the quality of each recording."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from numit.analysis.fit import fit_subsets
from numit.errors import about, collected, refuse
from numit.nulls.limits import highest_tmi, require_supported
from numit.recordings.preprocess import Prepared
from numit.study.draw import Recordings, Subsets
from numit.var.model import VarModel


def _counted(reasons: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in reasons.items())


def _quality(data: Prepared, subsets: Subsets, condition: str, model: VarModel) -> dict[str, Any]:
    recording = data.recording
    with about(recording.source):
        tmi = model.tmi
        require_supported(tmi, highest_tmi(model.n_channels))
    unshared = [name for name in recording.channels if name not in subsets.channels]
    dropped = recording.dropped_channels | dict.fromkeys(unshared, "not in every condition")
    notes = [*subsets.notes[condition], *recording.notes]
    if unshared:
        notes.append(f"has {len(unshared)} channel(s) that another condition lacks, left out")
    return {
        "path": recording.source,
        "original_rate": data.original_rate,
        "sampling_rate": recording.sampling_rate,
        "filter": data.filter,
        "channels_kept": len(subsets.channels),
        "channels_dropped": len(dropped),
        "dropped_channels": _counted(dropped),
        "epochs_kept": len(recording.epochs),
        "epochs_dropped": sum(recording.dropped_epochs.values()),
        "dropped_epochs": _counted(recording.dropped_epochs),
        "epochs_per_subset": subsets.epochs[condition].shape[1],
        "rank": data.rank,
        "tmi_min": tmi.min(),
        "tmi_max": tmi.max(),
        "max_spectral_radius": model.spectral_radius.max(),
        "note": " | ".join(notes),
    }


def fit_conditions(
    recordings: Recordings, subsets: Subsets, order: int, method: str
) -> tuple[dict[str, VarModel], dict[str, dict[str, Any]]]:
    """Each condition's models, and its row of the quality table."""
    models, quality = {}, {}
    problems: list[str] = []
    for condition, data in recordings.items():
        rows = np.array([data.recording.channels.index(name) for name in subsets.channels])
        with collected(problems):
            chosen = rows[subsets.regions], subsets.epochs[condition]
            models[condition] = fit_subsets(data, *chosen, order, method)
            quality[condition] = _quality(data, subsets, condition, models[condition])
    refuse(problems)
    return models, quality

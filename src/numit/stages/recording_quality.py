"""What `fit_var` reports of each recording: its row of the quality table, and its spectrum."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.notes import Kind, Note, kinds_by_text
from numit.recordings.cleaning.pooling import rows_of
from numit.recordings.cleaning.preprocess import Prepared, covariance_of
from numit.recordings.recording import Recording, is_among
from numit.recordings.spectrum import power_spectrum
from numit.stages.count_samples import thinness
from numit.stages.narrow_band import on_a_narrow_band, share_without_interaction
from numit.stages.sample_subsets import Recordings, Subsets
from numit.var.model import VarModel


def _digest(recording: Recording) -> str:
    """Enough of the samples to tell a copy."""
    return hashlib.sha256(recording.epochs[0].astype(np.float32).tobytes()).hexdigest()[:12]


def _counted(reasons: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in reasons.items())


def _correlations(epochs: Sequence[Array], rows: Sequence[int]) -> dict[str, float]:
    covariance = covariance_of(epochs)[np.ix_(rows, rows)]
    spread = np.sqrt(np.diag(covariance))
    pairs = (covariance / spread / spread[:, None])[np.triu_indices(len(rows), 1)]
    return {"mean_correlation": pairs.mean(), "mean_absolute_correlation": np.abs(pairs).mean()}


def quality_row(
    data: Prepared, subsets: Subsets, condition: str, model: VarModel, fit_notes: Sequence[str]
) -> dict[str, Any]:
    recording, tmi = data.recording, model.tmi
    in_use = subsets.in_use(condition, recording)
    lengths = np.array([epoch.shape[1] for epoch in in_use])
    unshared = [name for name in recording.channels if not is_among(name, subsets.channels)]
    dropped = recording.dropped_channels | dict.fromkeys(unshared, "not in every condition")
    samples = (lengths - model.order)[subsets.epochs[condition]].sum(axis=1).mean()
    notes = [
        *subsets.notes[condition],
        *thinness(samples, model.n_channels, model.order),
        *fit_notes,
        *recording.notes,
        *on_a_narrow_band(recording, share := share_without_interaction(model, tmi)),
    ]
    if unshared:
        text = f"has {len(unshared)} channel(s) that another condition lacks, left out"
        notes.append(Note(Kind.UNSHARED_CHANNELS, text))
    return {
        "path": recording.source,
        "original_rate": data.original_rate,
        "sampling_rate": recording.sampling_rate,
        "filter": data.filter,
        "highpass": recording.passband[0] if recording.passband else np.nan,
        "lowpass": recording.passband[1] if recording.passband else np.nan,
        "channels_kept": len(subsets.channels),
        "channels_dropped": len(dropped),
        "dropped_channels": _counted(dropped),
        "epochs_kept": len(recording.epochs),
        "epochs_dropped": sum(recording.dropped_epochs.values()),
        "dropped_epochs": _counted(recording.dropped_epochs),
        "epochs_per_subset": subsets.epochs[condition].shape[1],
        "samples_per_subset": round(samples),
        "rank": data.rank,
        "tmi_min": tmi.min(),
        "tmi_mean": tmi.mean(),
        "tmi_max": tmi.max(),
        "max_spectral_radius": model.spectral_radius.max(),
        "share_censored": recording.censored,
        "share_without_interaction": share,
        **_correlations(in_use, rows_of(recording, subsets.channels)),
        **data.facts,
        "digest": _digest(recording),
        "note": " | ".join(notes),
        "note_kinds": " ".join(dict.fromkeys(kinds_by_text([*notes, *dropped.values()]).values())),
    }


def spectra(recordings: Recordings) -> Iterator[dict[str, Any]]:
    for condition, data in recordings.items():
        curve = power_spectrum(data.recording.epochs, data.recording.sampling_rate)
        for frequency, power in zip(*curve, strict=True):
            yield {"condition": condition, "frequency": frequency, "power": power}

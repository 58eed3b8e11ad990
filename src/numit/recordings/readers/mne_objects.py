"""MNE's Raw and Epochs."""

from dataclasses import replace
from typing import Any

import numpy as np

from numit.recordings.inference.impostors import refuse_an_average
from numit.recordings.passband import find_cutoffs
from numit.recordings.recording import Contents, Event, Transform


def _with_projectors(contents: Contents, info: Any) -> Contents:
    """Those that remove artefacts are to be applied. A reference is a choice, and is only noted."""
    import mne

    inactive = [own for own in info["projs"] if not own["active"]]
    reference = mne.io.constants.FIFF.FIFFV_PROJ_ITEM_EEG_AVREF
    cleaning = [own for own in inactive if own["kind"] != reference]
    if len(cleaning) < len(inactive):
        contents = replace(
            contents, notes=["its projector to the average reference is not applied"]
        )
    named = {name for own in cleaning for name in own["data"]["col_names"]}
    if not (rows := [at for at, name in enumerate(info.ch_names) if name in named]):
        return contents
    # Projecting the identity gives MNE's own product, which leaves out the bad channels.
    bare = mne.create_info(info.ch_names, info["sfreq"], info.get_channel_types())
    bare["bads"] = info["bads"]
    identity = mne.EvokedArray(np.eye(info["nchan"]), bare).add_proj(cleaning, verbose="error")
    weights = identity.apply_proj(verbose="error").data[np.ix_(rows, rows)]
    names = [info.ch_names[at] for at in rows]
    transform = Transform(f"{len(cleaning)} projector(s)", weights, names, names)
    return replace(contents, transforms=[transform])


def _montage(info: Any, kinds: dict[str, str]) -> dict[str, list[float]]:
    """Planar gradiometers come in twos at one place, which a map cannot show."""
    return {
        own["ch_name"]: place.tolist()
        for own in info["chs"]
        if kinds[own["ch_name"]] in ("eeg", "csd", "mag")
        and np.isfinite(place := own["loc"][:3]).all()
        and place.any()
    }


def from_mne(instance: Any) -> Contents:
    info = instance.info
    if hasattr(instance, "nave"):
        refuse_an_average("MNE's Evoked")
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    # Where a file states no filter, MNE fills in 0 Hz and half the rate.
    passband = info["highpass"], info["lowpass"]
    states_a_filter = any(find_cutoffs(passband, info["sfreq"]))
    contents = Contents(
        [],
        info["sfreq"],
        info.ch_names,
        bad_channels=info["bads"],
        types=kinds,
        vouched=[name for name, kind in kinds.items() if kind != "eeg"],
        passband=passband if states_a_filter else None,
        scalp=_montage(info, kinds),
        geometry=info,
    )
    contents = _with_projectors(contents, info)
    if not hasattr(instance, "drop_log"):
        marks = [
            Event(str(note["description"]), 0, start, start + note["duration"])
            for note in instance.annotations
            for start in [note["onset"] - instance.first_time]
        ]
        return replace(contents, segments=[instance.get_data(verbose="error")], annotations=marks)
    # This comes first, because it drops the epochs that were to be rejected.
    segments = instance.get_data(copy=False, verbose="error")
    events = [
        Event(name, int(number), 0, len(instance.times) / info["sfreq"])
        for name, code in instance.event_id.items()
        for number in np.flatnonzero(instance.events[:, 2] == code)
    ]
    marks = [
        Event(str(description), number, onset - instance.tmin, onset + duration - instance.tmin)
        for number, annotations in enumerate(instance.get_annotations_per_epoch())
        for onset, duration, description, *_ in annotations
    ]
    return replace(contents, segments=segments, epoched=True, events=events, annotations=marks)

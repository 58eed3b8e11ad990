"""Reading a recording in any supported format."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError, InputWarning, about
from numit.files.sources import main_file
from numit.recordings.cleaning.confounds import with_confounds
from numit.recordings.cleaning.epochs import EpochSeconds, cropped, cut, samples_of
from numit.recordings.cleaning.filters import Filters
from numit.recordings.cleaning.marks import acted_on
from numit.recordings.cleaning.parts import Part, on_absent_labels, parsed, stretches_of
from numit.recordings.cleaning.rank import dead_channels
from numit.recordings.cleaning.screening import screened
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.channels import channel_names, on_mixed_sensors, unwanted_channels
from numit.recordings.inference.clock import agreed_rate, require_rate
from numit.recordings.inference.time_axis import time_axis
from numit.recordings.readers.formats import OF_VARIABLES, TABLES, read_file, suffix_of
from numit.recordings.readers.hypnogram import with_hypnogram
from numit.recordings.readers.mne_objects import from_mne
from numit.recordings.readers.sidecars import sidecar_rate, with_sidecars
from numit.recordings.recording import Contents, Named, Recording, Request, gathered


def _unmasked(values: Any) -> Any:
    """What is masked is a gap, as NaN is."""
    return values.astype(float).filled(np.nan) if np.ma.is_masked(values) else np.asarray(values)


def _in_memory(source: Any, axes: Sequence[str] | None, rate: float | None) -> Contents:
    if hasattr(source, "info") and hasattr(source, "get_data"):
        return from_mne(source)
    data = list(map(_unmasked, source)) if isinstance(source, list) else source
    data = _unmasked(data) if isinstance(data, np.ndarray) else data
    shapes = {epoch.ndim + 1 for epoch in data} if isinstance(data, list) else {np.ndim(data)}
    if not isinstance(data, list | np.ndarray) or shapes not in ({2}, {3}):
        raise InputError(
            "Expected a path, MNE Raw or Epochs, or an array of (epoch, channel, sample), "
            f"not this {type(source).__name__}."
        )
    if axes is None and shapes == {2} and time_axis(np.asarray(data), rate) == 0:
        raise InputError(
            f"An array is taken as (channel, sample), but in this one, of shape {np.shape(data)}, "
            "time seems to run along the first axis. Name the axes in their order with `axes`."
        )
    segments, _ = as_segments(data, axes or ("epoch", "channel", "sample"))
    return Contents(segments, epoched=len(segments) > 1)


def _contents(source: Any, request: Request, confounds: Sequence[Any]) -> Contents:
    """With the sampling rate settled, and what any sidecars add."""
    path = main_file(Path(source)) if isinstance(source, str | os.PathLike) else None
    if path is None:
        contents = _in_memory(source, request.axes, request.rate)
    else:
        has_none = suffix_of(path) in (*TABLES, *OF_VARIABLES, ".nii")
        described = sidecar_rate(path, request.rate) if has_none else None
        contents = read_file(path, replace(request, rate=request.rate or described))
        contents = replace(contents, sampling_rate=contents.sampling_rate or described)
    if len(contents.segments) == 0 or contents.segments[0].dtype.kind not in "fiu":
        raise InputError("It holds no real-valued epochs. Give time series, not spectra.")
    samples = sum(segment.shape[1] for segment in contents.segments)
    rate, notes = agreed_rate(contents.sampling_rate, contents.clock, request.rate, samples)
    contents = replace(contents, sampling_rate=rate, notes=[*contents.notes, *notes])
    contents = acted_on(with_sidecars(contents, path) if path else contents)
    return with_confounds(contents, path, *confounds)


def _names(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _passband(contents: Contents, filters: Filters, rate: float) -> tuple[float, float] | None:
    if contents.passband is None and not (filters.highpass or filters.lowpass):
        return None
    low, high = contents.passband or (0, rate / 2)
    return float(max(low, filters.highpass or 0)), float(min(high, filters.lowpass or np.inf))


def read_recording(
    path: Any,
    sampling_rate: float | None = None,
    *,
    part: str | int | None = None,
    epoch_seconds: EpochSeconds = "auto",
    exclude: Sequence[str] = (),
    crop_start: float = 0,
    crop_stop: float | None = None,
    variable: str | None = None,
    axes: Sequence[str] | None = None,
    channels: Sequence[str] = (),
    sensors: str | None = None,
    highpass: float | None = None,
    lowpass: float | None = None,
    detrend: str | bool | None = None,
    remove_spikes: bool = False,
    censor_above: float | None = None,
    censor_column: str = "framewise_displacement",
    confounds: Sequence[str] = (),
    atlas_image: str | os.PathLike[str] | None = None,
    hypnogram: str | os.PathLike[str] | None = None,
    hypnogram_seconds: float = 30,
) -> Recording:
    """Read the brain signals of a recording as epochs, at their own sampling rate.

    Channels that are bad, flat, duplicated or not brain signals are left out. No epoch spans a
    break, a gap or a span annotated as bad. The result lists all that was left out or inferred.

    Parameters
    ----------
    path
        A file that MNE reads, or a MATLAB, NumPy or delimited text file. MNE Raw or Epochs and
        arrays of (epoch, channel, sample) are taken too.
    sampling_rate
        In Hz, for data that carry none.
    part
        One of several recordings in the file: a MATLAB cell or slice such as "tc{3,4}" or
        "x(:,:,3)", a NumPy index such as "[2]", an event or annotation, or "10-70 s".
        "N2 + N3" pools two events.
    epoch_seconds
        The epochs to cut a continuous recording into. None keeps it whole. "auto" is 2 s, or the
        whole where the recording is shorter or, like fMRI, sampled below 16 Hz. A number also
        cuts the file's own epochs, where they are longer.
    exclude
        Names of further channels to leave out. Here and in `channels`, * and ? are wildcards.
    crop_start, crop_stop
        The seconds to keep of the recording, or of each epoch that the file already has.
        Negative times count from the end.
    variable
        The variable to read, where a MATLAB or NumPy file has several that could be meant.
    axes
        The order of a bare array's axes, such as ("sample", "channel", "epoch").
    channels, sensors
        Keep only these names, or only one type, such as "meg", "mag", "grad" or "eeg".
    highpass, lowpass
        Cut-offs in Hz of a zero-phase Butterworth filter, applied before the epochs are cut.
    detrend
        Remove each epoch's mean ("constant") or straight line ("linear").
    remove_spikes
        Leave out gross spikes and jumps, unsteady first volumes and interpolated samples, as gaps.
    censor_above, censor_column
        Leave out the volumes at which this column of fMRIPrep's confounds is above this value.
    confounds
        Columns of those confounds to regress out, such as ["trans_?", "rot_?", "csf"].
    atlas_image
        For a 4-D NIfTI image: the image whose numbered regions it is averaged in.
    hypnogram, hypnogram_seconds
        A file with the stages that `part` names, and their length if it gives no times.
    """
    source = os.fspath(path) if isinstance(path, str | os.PathLike) else "the recording"
    if isinstance(path, Named):
        source, path = path
    source += f" ({part})" * (part not in (None, ""))
    filters = Filters(highpass, lowpass, detrend)
    with about(source):
        name, seconds = parsed(part)
        require_rate(sampling_rate)
        image = None if atlas_image is None else os.fspath(atlas_image)
        request = Request(
            variable,
            None if hypnogram else name,
            axes,
            sampling_rate,
            _names(channels),
            _names(exclude),
            sensors,
            image,
        )
        contents = _contents(path, request, (_names(confounds), censor_column, censor_above))
        if hypnogram:
            file = Path(path) if isinstance(path, str | os.PathLike) else None
            contents = with_hypnogram(contents, file, Path(hypnogram), hypnogram_seconds)
        rate = float(contents.sampling_rate or 0)
        filters.check(rate)
        names = channel_names(contents)
        unwanted, misnamed = unwanted_channels(contents, names, request, rate)
        rows = np.flatnonzero([name not in unwanted for name in names])

        event = None if contents.picked else name
        stretches = stretches_of(contents, Part(event, seconds), rate)
        misnamed = [*misnamed, *on_absent_labels(contents, event)]
        stretches = cropped(stretches, rate, crop_start, crop_stop)
        cutting = cut(contents, stretches, rows, rate, epoch_seconds)
        views = samples_of(contents.segments, cutting, rows, rate, Filters())[0]
        unwanted |= dead_channels(views, rows, [names[row] for row in rows])
        rows = np.flatnonzero([name not in unwanted for name in names])
        found = screened(contents, cutting, rows, rate, remove_spikes)
        if found.bad_spans:
            contents = replace(contents, bad_spans=[*contents.bad_spans, *found.bad_spans])
            cutting = replace(
                cut(contents, stretches, rows, rate, epoch_seconds), jumps=found.jumps
            )
        epochs = gathered(*samples_of(contents.segments, cutting, rows, rate, filters))
    total = sum(stop - start for _, start, stop in stretches) + contents.removed
    kept, cautions = [names[row] for row in rows], [*contents.cautions, *misnamed, *found.cautions]
    for caution in cautions:
        warnings.warn(f"{source}: {caution}", InputWarning, stacklevel=2)
    notes = [*contents.notes, *cutting.notes, *on_mixed_sensors(contents, kept), *cautions]
    return Recording(
        epochs,
        rate,
        kept,
        source,
        {name: unwanted[name] for name in names if name in unwanted} | contents.unread,
        dict(cutting.dropped),
        notes + [f"filtered: {filters}"] * bool(str(filters)),
        cutting.whole,
        _passband(contents, filters, rate),
        contents.geometry,
        (cutting.censored + contents.removed) / total,
        {name: place for name, place in contents.coordinates.items() if name in kept},
        {name: place for name, place in contents.scalp.items() if name in kept},
    )

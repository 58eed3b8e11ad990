"""Reading a recording in any supported format."""

import gzip
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError, InputWarning, about
from numit.files.sources import main_file
from numit.recordings.axes import as_segments
from numit.recordings.channels import channel_names, unwanted_channels
from numit.recordings.delimited import read_delimited
from numit.recordings.epochs import EpochSeconds, cropped, usable_epochs
from numit.recordings.matlab import load_matlab
from numit.recordings.mne_formats import FIF_START, from_mne, read_mne
from numit.recordings.parts import Part, parsed, stretches_of
from numit.recordings.recording import Contents, Recording, gathered
from numit.recordings.variables import load_numpy, read_variables

_OF_VARIABLES = (".mat", ".npy", ".npz")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".1d")
# What lies where a recording should, after a download that went wrong.
_IMPOSTORS = {
    (b"<!doctype html", b"<html", b"<head", b"<?xml"): "an HTML or XML page",
    (b"version https://git-lfs", b"/annex/objects"): "a Git LFS or git-annex pointer",
}


def _first_bytes(path: Path) -> bytes:
    if path.is_dir():
        return b""
    with path.open("rb") as file:
        start = file.read(256)
    if not start:
        raise InputError("The file is empty. Copy or download it again.")
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(path) as file:
            return file.read(4)
    for signs, kind in _IMPOSTORS.items():
        if start.lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith(signs):
            raise InputError(f"This is {kind}, not a recording. Download the file again.")
    return start


def _read_file(
    path: Path, variable: str | None, part: str | None, axes: Sequence[str] | None
) -> Contents:
    if not path.exists():
        raise InputError("There is no such file. Check the path.")
    suffix = path.suffix.lower()
    try:
        start = _first_bytes(path)
        if suffix in (".pkl", ".pickle"):
            raise InputError("A pickle could run code, so numit does not open it. Save as .npz.")
        if suffix == ".mat":
            return read_variables(load_matlab(path), variable, part, axes, matlab=True)
        if suffix in (".npy", ".npz"):
            only = variable if suffix == ".npz" else None
            return read_variables(load_numpy(path), only, part, axes, matlab=False)
        if suffix in _TEXT_SUFFIXES:
            return read_delimited(path, axes)
        return read_mne(path, fif=start.startswith(FIF_START))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries raise all kinds on a damaged file.
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"It cannot be read as a {suffix or 'recording'} file ({type(error).__name__}: "
            f"{cause}). It may be truncated, damaged or of another format: copy or export it again."
        ) from error


def _in_memory(source: Any, axes: Sequence[str] | None) -> Contents:
    if hasattr(source, "info") and hasattr(source, "get_data"):
        return from_mne(source)
    data = [np.asarray(epoch) for epoch in source] if isinstance(source, list) else source
    shapes = {epoch.ndim + 1 for epoch in data} if isinstance(data, list) else {np.ndim(data)}
    if not isinstance(data, list | np.ndarray) or shapes not in ({2}, {3}):
        raise InputError(
            "Expected a path, MNE Raw or Epochs, or an array of (epoch, channel, sample), "
            f"not this {type(source).__name__}."
        )
    segments, _ = as_segments(data, axes or ("epoch", "channel", "sample"))
    return Contents(segments, epoched=len(segments) > 1)


def _contents(
    source: Any, variable: str | None, part: Part, axes: Sequence[str] | None
) -> tuple[Contents, Part]:
    """The contents, and what is still to be picked from them."""
    if not isinstance(source, str | os.PathLike):
        return _in_memory(source, axes), part
    path = main_file(Path(source))
    contents = _read_file(path, variable, part.name, axes)
    return contents, Part(None, part.seconds) if path.suffix.lower() in _OF_VARIABLES else part


def _agreed_rate(own: float | None, given: float | None) -> float:
    rate = own if given is None else given
    if rate is None:
        raise InputError("It carries no sampling rate. Give `sampling_rate`, in Hz.")
    if isinstance(rate, str) or not 0 < rate < np.inf:
        raise InputError(f"`sampling_rate` must be a positive number of Hz, not {rate!r}.")
    if own is not None and abs(own / rate - 1) > 0.002:
        raise InputError(
            f"The sampling rates conflict: the file says {own:g} Hz, and `sampling_rate` says "
            f"{rate:g} Hz. Leave `sampling_rate` out: it is for files that carry none."
        )
    return float(rate)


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
) -> Recording:
    """Read the brain signals of a recording as epochs, at their own sampling rate.

    Channels that are bad or not brain signals are left out, and so are epochs that are annotated
    as bad or hold NaN. The result lists them.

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
    epoch_seconds
        The epochs to cut a continuous recording into. None keeps it whole. "auto" is 2 s, or the
        whole where the recording is shorter or, like fMRI, sampled below 16 Hz.
    exclude
        Names of further channels to leave out.
    crop_start, crop_stop
        The seconds to keep of the recording, or of each epoch that the file already has.
        Negative times count from the end.
    variable
        The variable to read, where a MATLAB or NumPy file has several that could be meant.
    axes
        The order of a bare array's axes, such as ("sample", "channel", "epoch").
    """
    source = os.fspath(path) if isinstance(path, str | os.PathLike) else "the recording"
    source += f" ({part})" * (part not in (None, ""))
    with about(source):
        contents, rest = _contents(path, variable, parsed(part), axes)
        if len(contents.segments) == 0 or contents.segments[0].dtype.kind not in "fiu":
            raise InputError("It holds no real-valued epochs. Give time series, not spectra.")
        rate = _agreed_rate(contents.sampling_rate, sampling_rate)
        names = channel_names(contents)
        excluded = [exclude] if isinstance(exclude, str) else exclude
        unwanted, unknown = unwanted_channels(contents, names, excluded)
        rows = np.flatnonzero([name not in unwanted for name in names])
        stretches = cropped(stretches_of(contents, rest, rate), rate, crop_start, crop_stop)
        kept, dropped, whole = usable_epochs(contents, stretches, rows, rate, epoch_seconds)
    for note in unknown:
        warnings.warn(f"{source}: {note}", InputWarning, stacklevel=2)
    channels, notes = [names[row] for row in rows], [*contents.notes, *unknown]
    return Recording(gathered(kept, rows), rate, channels, source, unwanted, dropped, notes, whole)

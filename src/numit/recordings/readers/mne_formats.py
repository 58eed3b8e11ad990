"""The formats that MNE reads, each with what it needs beyond `mne.io.read_raw`."""

import re
import shutil
import struct
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.files.sources import brainvision_files
from numit.recordings.readers.edf import read_edf
from numit.recordings.readers.matlab import load_matlab
from numit.recordings.readers.mne_objects import from_mne
from numit.recordings.readers.toolboxes.eeglab import with_eeglab_marks
from numit.recordings.recording import Contents, Request

FIF_START = b"\0\0\0\x64"


def _linked(path: Path, link: Path) -> Path:
    try:
        link.symlink_to(path.resolve())
    except OSError:  # Windows lets few users make links.
        shutil.copyfile(path, link)
    return link


def _read_fif(path: Path, scratch: Path) -> Contents:
    import mne

    if not path.name.endswith((".fif", ".fif.gz")):
        with path.open("rb") as file:  # MNE goes by the name, so it gets one that it knows.
            path = _linked(path, scratch / ("a.fif" if file.read(4) == FIF_START else "a.fif.gz"))
    try:
        try:
            return from_mne(mne.read_epochs(path, proj=False))
        except ValueError as error:
            if "Could not find" not in str(error):
                raise
        return from_mne(mne.io.read_raw_fif(path, allow_maxshield="yes"))
    except (ValueError, FileNotFoundError) as error:
        if "No raw data" in str(error):
            raise InputError(
                "It holds neither raw data nor epochs, but perhaps an average. Give the recording."
            ) from None
        if not (part := re.search(r"[^\s/\\\"']+\.fif", str(error))) or "exist" not in str(error):
            raise
        raise InputError(
            f"It is split into parts, and the next, {part[0]}, is not beside it. Each part names "
            "the next, so give them back their names, or load and save them with MNE."
        ) from None


def _read_eeglab(path: Path, scratch: Path) -> Contents:
    import mne

    if (data := path.with_suffix(".fdt")).exists():
        # Alone in a folder, a renamed pair cannot lead to another recording's data.
        path = _linked(path, scratch / path.name)
        _linked(data, scratch / data.name)
    try:
        contents = from_mne(mne.io.read_raw_eeglab(path))
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        contents = from_mne(mne.read_epochs_eeglab(path))
    # MNE takes every type that it does not know for EEG, and reads no marks for rejection.
    variables = load_matlab(
        path, "EEG chanlocs reject etc icaweights icasphere icachansind".split()
    )
    return with_eeglab_marks(contents, variables.get("EEG", variables))


def _read_brainvision(path: Path, scratch: Path) -> Contents:
    import mne

    header, cautions = path.read_bytes(), []
    for key, (stated, used) in brainvision_files(path).items():
        if not used.exists():
            raise InputError(
                f"Its {key} is {stated.name}, which is not beside it. Copy all three files."
            )
        if used.name != stated.name or used.stem != path.stem:
            cautions.append(
                f"{key} in its header is {stated.name}, which differs from the file's name, as "
                f"after renaming. {used.name} was read"
            )
        link = _linked(used, scratch / f"{key}{used.suffix}")
        header = re.sub(rf"(?im)^{key} *=[^\r\n]*".encode(), f"{key}={link.name}".encode(), header)
    (own := scratch / "header.vhdr").write_bytes(header)
    contents = from_mne(mne.io.read_raw_brainvision(own))
    points = re.search(rb"(?im)^DataPoints *= *(\d+)", header)
    if points and contents.segments[0].shape[1] < int(points[1]):
        raise InputError("Its data file is truncated. Copy, download or export it again.")
    return replace(contents, cautions=cautions[:1])


def _read_ctf(path: Path, _: Path) -> Contents:
    """MNE joins a dataset's trials. Only its clock can show that they follow one another."""
    import mne

    contents = from_mne(mne.io.read_raw_ctf(path))
    with (path / f"{path.stem}.res4").open("rb") as file:
        (trial,) = struct.unpack_from(">i", file.read(1292), 1288)
    data = contents.segments[0]
    joins = np.arange(trial, data.shape[1], trial)
    clocks = [at for at, name in enumerate(contents.channels or ()) if name.startswith("SCLK")]
    if clocks and (step := np.median(steps := np.diff(data[clocks[0]]))) > 0:
        joins = joins[np.abs(steps[joins - 1] - step) > 2 * step + np.ptp(steps[: trial - 1])]
    return replace(contents, breaks=[*contents.breaks, *((0, int(join)) for join in joins)])


def _read_cnt(path: Path, _: Path) -> Contents:
    """Two makers use this ending, and Neuroscan's header may not give the size of a sample."""
    import mne

    with path.open("rb") as file:
        if file.read(4) in (b"RIFF", b"RF64"):
            return from_mne(mne.io.read_raw_ant(path))
    try:
        return from_mne(mne.io.read_raw_cnt(path))
    except RuntimeError as error:
        if "data_format" not in str(error):
            raise
    contents = from_mne(mne.io.read_raw_cnt(path, data_format="int16"))
    # Read as 16 bits, a sample of 32 fills two, so only every second one resembles the last.
    start = contents.segments[0][:, :5000]
    near, far = (np.abs(start[:, lag:] - start[:, :-lag]).mean() for lag in (1, 2))
    bits = 16 if near < 1.1 * far else 32
    if bits == 32:
        contents = from_mne(mne.io.read_raw_cnt(path, data_format="int32"))
    return replace(
        contents, notes=[f"its header gives no sample size, and the data show {bits} bits"]
    )


def _read_egi(path: Path, _: Path) -> Contents:
    import mne

    if path.is_dir() and not list(path.glob("signal*.bin")):
        raise InputError("This EGI folder holds no signal1.bin. Copy or export it again.")
    return from_mne(mne.io.read_raw_egi(path))


def _read_other(path: Path, _: Path) -> Contents:
    import mne

    return from_mne(mne.io.read_raw(path))


_READERS: dict[str, Callable[[Path, Path], Any]] = {
    ".set": _read_eeglab,
    ".vhdr": _read_brainvision,
    ".ds": _read_ctf,
    ".cnt": _read_cnt,
    ".raw": _read_egi,
    ".mff": _read_egi,
}


def read_mne(path: Path, request: Request, *, fif: bool) -> Contents:
    import mne

    suffix = path.suffix.lower()
    with (
        warnings.catch_warnings(record=True) as caught,
        mne.use_log_level("warning"),
        tempfile.TemporaryDirectory() as scratch,
    ):
        warnings.simplefilter("always")
        if suffix in (".edf", ".bdf", ".gdf") and not fif:
            return read_edf(path, request)
        contents = (_read_fif if fif else _READERS.get(suffix, _read_other))(path, Path(scratch))
    cautions = list(contents.cautions)
    # MNE reads what it can of a faulty file, and says so only in a warning.
    for message in (str(warning.message) for warning in caught):
        if "Invalid tag" in message or "does not match the file size" in message:
            raise InputError(
                f"The file is truncated or was not closed properly ({message.split('. ')[0]}). "
                "Copy, download or export it again."
            )
        if "EEG.data" in message:
            cautions.append(
                "its header names another .fdt file, so the one of its own name was read"
            )
        if "Omitted" in message and suffix == ".vhdr":
            cautions.append("it has markers beyond its end, so the data may be truncated")
    return replace(contents, cautions=cautions)

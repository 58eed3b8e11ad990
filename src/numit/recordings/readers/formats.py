"""Choosing the reader for a file, and giving the true cause where there is none that works."""

import gzip
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numit.errors import InputError
from numit.files.text import read_text
from numit.recordings.readers.afni import read_netts
from numit.recordings.readers.cifti import read_cifti
from numit.recordings.readers.delimited import read_delimited, workbook_as_text
from numit.recordings.readers.matlab import load_matlab
from numit.recordings.readers.mne_formats import FIF_START, read_mne
from numit.recordings.readers.nifti import read_nifti
from numit.recordings.readers.nwb import read_nwb
from numit.recordings.readers.variables import load_hdf5, load_numpy, read_variables
from numit.recordings.recording import Contents, Request

Reader = Callable[[Path, Request], Contents]
OF_VARIABLES = (".mat", ".npy", ".npz", ".h5", ".hdf5")
TABLES = (".csv", ".tsv", ".txt", ".1d", ".netts", ".xlsx", "")
# What lies where a recording should, after a download that went wrong.
_IMPOSTORS = {
    (b"<!doctype html", b"<html", b"<head", b"<?xml"): "an HTML or XML page",
    (b"version https://git-lfs", b"/annex/objects"): "a Git LFS or git-annex pointer",
}
_FORMATS = {
    ".cnt": "Neuroscan or ANT",
    ".raw": "EGI",
    ".mff": "EGI",
    ".nii": "NIfTI or CIFTI",
    ".nwb": "NWB",
}
# Each package that some reader needs: numit's extra, and all that the extra installs.
_EXTRAS = {
    "nibabel": ("cifti", "nibabel"),
    "pynwb": ("nwb", "pynwb"),
    "antio": ("ant", "antio"),
    "mffpy": ("egi", "mffpy defusedxml"),
    "defusedxml": ("egi", "mffpy defusedxml"),
    "curryreader": ("curry", "curryreader"),
}


def _variables(load: Callable[[Path], Any]) -> Reader:
    return lambda path, request: read_variables(load(path), path, request)


def _table(as_text: Callable[[Path], str]) -> Reader:
    return lambda path, request: read_delimited(as_text(path), request)


def _image(path: Path, request: Request) -> Contents:
    is_parcels = path.name.lower().endswith(".ptseries.nii")
    return read_cifti(path) if is_parcels else read_nifti(path, request)


# By the ending of a file's name. Any other goes to MNE.
READERS: dict[str, Reader] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".1d"), _table(read_text)),
    ".xlsx": _table(workbook_as_text),
    ".netts": read_netts,
    ".mat": _variables(load_matlab),
    **dict.fromkeys((".npy", ".npz"), _variables(load_numpy)),
    **dict.fromkeys((".h5", ".hdf5"), _variables(load_hdf5)),
    ".nii": _image,
    ".nwb": read_nwb,
}
KNOWN_ENDINGS = {
    *READERS,
    *_FORMATS,
    *".edf .bdf .gdf .vhdr .set .fif .ds .con .sqd .snirf".split(),
}


def suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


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


def _read(path: Path, request: Request) -> Contents:
    start, suffix = _first_bytes(path), suffix_of(path)
    if suffix in (".pkl", ".pickle"):
        raise InputError("A pickle could run code, so numit does not open it. Save as .npz.")
    is_fif, is_packed = start.startswith(FIF_START), path.suffix.lower() in (".gz", ".zip")
    if is_packed and not is_fif and suffix not in (*TABLES, ".nii"):
        raise InputError("Only tables and FIF files are read while compressed. Unpack it first.")
    if not suffix and re.fullmatch(rb"[\t\n\r -~]+", start):
        suffix = ".txt"
    return (
        READERS[suffix](path, request) if suffix in READERS else read_mne(path, request, fif=is_fif)
    )


def _explained(error: Exception, path: Path) -> str:
    lines = (line for line in str(error).splitlines() if line and not line.startswith(" "))
    cause, suffix = next(lines, "").removeprefix(f"{type(error).__name__}: "), suffix_of(path)
    kind = f"{_FORMATS[suffix]} ({suffix})" if suffix in _FORMATS else suffix or "recording"
    missing = re.search(r"No module named '(\w+)|module (\w+) is needed", str(error))
    package = missing and (missing[1] or missing[2])
    if package := package or next(
        (p for p in _EXTRAS if isinstance(error, ImportError) and p in str(error)), None
    ):
        extra, packages = _EXTRAS.get(package, ("", package))
        return (
            f"Reading {kind} files needs {package}{f', the extra `{extra}`' * bool(extra)}. "
            f"Install it with: {shlex.quote(sys.executable)} -m pip install {packages}"
        )
    if cause.startswith("Unsupported file type"):
        return f"Unsupported file type {suffix!r}. Export it as EDF, FIF, MATLAB, NumPy or CSV."
    remedy = "It may be truncated, damaged or of another format: copy or export it again."
    if suffix in _FORMATS:
        remedy = "It may be a variant that the reader does not know: export it as EDF or a table."
    return f"It cannot be read as a {kind} file ({type(error).__name__}: {cause}). {remedy}"


def read_file(path: Path, request: Request) -> Contents:
    if not path.exists():
        raise InputError("There is no such file. Check the path.")
    try:
        return _read(path, request)
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:  # The libraries raise all kinds on a damaged file.
        raise InputError(_explained(error, path)) from error

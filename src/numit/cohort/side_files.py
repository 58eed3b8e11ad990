"""Telling the files that go with recordings from the recordings, by their names and first bytes."""

import gzip
import re
import struct
import zlib
from pathlib import Path

from numit.recordings.inference.channel_names import is_confound
from numit.recordings.readers.formats import TABLES, get_format_suffix
from numit.recordings.readers.mne_formats import FIF_START

HYPNOGRAMS = "hypnograms or events"
_CONFOUNDS = "confounds"
_ANATOMY = "atlases, masks or anatomy"
_DESCRIPTIONS = "tables that hold no signals"
_BY_PRODUCTS = "other programs' side files"

# Each pattern is searched for in a name in lower case, with _ between its words and at both ends.
_HYPNOGRAM_NAME = r"hypnogram|_hypno?_|_(sleep)?(stages|staging|scoring|events|annot(ations?)?)_$"
_NAMES_IN_TABLES = {
    r"(?<!_no)(?<!_without)_(confounds?|regressors|nuisance|outliers)_(timeseries_)?$": _CONFOUNDS,
    r"_(participants|channels|electrodes|optodes|centroids|physio)_$": _DESCRIPTIONS,
}
_NAMES_BY_FORMAT = {
    ".fif": (r"_(trans|bem|sol|src|fwd|inv|cov|proj|eve|ave|ica|head|fiducials)_$", _BY_PRODUCTS),
    ".mat": (r"^_(spm|brainstormstudy)_$|^_(channel|headmodel|noisecov)_|_seg8_$", _BY_PRODUCTS),
    ".nii": (r"_(dseg|probseg|mask|t[12]w|boldref|sbref|dwi|atlas|[dp](label|scalar))_$", _ANATOMY),
    ".txt": (r"^_rp_|_movement_regressors_", _CONFOUNDS),
}
# Motion may be a condition too, so the table has to be as wide as a head's parameters.
_MOTION_NAME = re.compile(r"_(motion|movement|mcf|dfile|realign(ment)?)_")
_MOTION_WIDTHS = (6, 12, 24)
_EVENT_HEADINGS = {"onset", "duration", "stage", "trial_type"}
_SHEET_HEADINGS = {"participant_id", "age", "sex", "path"}
_COORDINATE_HEADINGS = ({"x", "y", "z"}, {"r", "a", "s"})
_MAX_COORDINATE_COLUMNS = 8

_START_BYTES = 65536
_MIN_ROWS = 3  # Fewer say too little about a table.
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan?|n/a")
_NIFTI_HEADER_BYTES = 348
_NIFTI_SHAPE_OFFSET = 40
_EDF_HEADER_BYTES = 256
_EDF_LABEL_BYTES = 16


def _read_start(path: Path) -> bytes:
    """Return a file's first bytes, unpacked, or none if that fails: the check will say why."""
    open_file = gzip.open if path.suffix.lower() == ".gz" else open
    try:
        with open_file(path, "rb") as file:
            return file.read(_START_BYTES)
    except (OSError, EOFError, zlib.error):
        return b""


def _split_rows(start: bytes) -> list[list[str]]:
    """Split the start of a text into rows of cells in lower case. Binary data have none."""
    if b"\0" in start:
        return []
    lines = start.decode("utf-8-sig", "replace").casefold().splitlines()
    rows = (re.findall(r"[^\s,;\"]+", line) for line in lines if not line.startswith("#"))
    return [row for row in rows if row]


def _are_mostly_numbers(rows: list[list[str]]) -> bool:
    is_number = [bool(_NUMBER.fullmatch(cell)) for row in rows for cell in row]
    return 2 * sum(is_number) > len(is_number)


def _classify_table(rows: list[list[str]], name: str) -> str | None:
    """Say what a table holds, if its first rows show that this is no signals."""
    if len(rows) < _MIN_ROWS:
        return None
    headings = set(rows[0])
    width = max(map(len, rows[1:]))
    is_narrow = width <= _MAX_COORDINATE_COLUMNS
    if is_narrow and headings & _EVENT_HEADINGS:
        return HYPNOGRAMS
    if 2 * sum(map(is_confound, headings)) > len(headings):
        return _CONFOUNDS
    if _MOTION_NAME.search(name) and width in _MOTION_WIDTHS:
        return _CONFOUNDS
    if is_narrow and any(axes <= headings for axes in _COORDINATE_HEADINGS):
        return _ANATOMY
    if width == 1 or headings & _SHEET_HEADINGS or not _are_mostly_numbers(rows[1:]):
        return _DESCRIPTIONS
    return None


def _is_single_volume(start: bytes) -> bool:
    """Tell whether this is the header of a NIfTI-1 image without a time axis."""
    if len(start) < _NIFTI_HEADER_BYTES:
        return False
    for byte_order in "<>":
        if struct.unpack_from(f"{byte_order}i", start)[0] == _NIFTI_HEADER_BYTES:
            n_axes, *sizes = struct.unpack_from(f"{byte_order}8h", start, _NIFTI_SHAPE_OFFSET)
            return all(size == 1 for size in sizes[3:n_axes])
    return False


def _has_only_annotations(start: bytes) -> bool:
    """Tell whether this is the header of an EDF or BDF file whose one channel is annotations."""
    n_channels = start[_EDF_HEADER_BYTES - 4 : _EDF_HEADER_BYTES].strip()
    label = start[_EDF_HEADER_BYTES : _EDF_HEADER_BYTES + _EDF_LABEL_BYTES]
    return n_channels == b"1" and b"DF Annotations" in label


def classify_side_file(path: Path) -> str | None:
    """Say what kind of side file this is, in the plural. None means that it may be a recording."""
    suffix = get_format_suffix(path)
    stem = path.name.casefold().removesuffix(".gz").removesuffix(suffix)
    name = re.sub(r"[\W_]+", "_", f"_{stem}_")
    patterns = [(_HYPNOGRAM_NAME, HYPNOGRAMS)]
    if suffix in TABLES:
        patterns += _NAMES_IN_TABLES.items()
    if suffix in _NAMES_BY_FORMAT:
        patterns.append(_NAMES_BY_FORMAT[suffix])
    for pattern, kind in patterns:
        if re.search(pattern, name):
            return kind

    if suffix in TABLES:
        return _classify_table(_split_rows(_read_start(path)), name)
    if suffix == ".nii" and _is_single_volume(_read_start(path)):
        return _ANATOMY
    if suffix in (".edf", ".bdf") and _has_only_annotations(_read_start(path)):
        return HYPNOGRAMS
    return None


def is_readable_without_ending(path: Path) -> bool:
    """Tell whether a file starts as a table of numbers or a FIF file, which need no ending."""
    start = _read_start(path)
    rows = _split_rows(start)
    return start.startswith(FIF_START) or _are_mostly_numbers(rows[1:] or rows)

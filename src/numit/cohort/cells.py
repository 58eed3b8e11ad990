"""The cells of a MATLAB file that could each be a recording."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError
from numit.recordings.inference.impostors import refuse_a_matrix
from numit.recordings.readers.matlab import is_numeric, is_object_array, load_matlab
from numit.recordings.readers.toolboxes.structs import find_toolbox_reader

_MIN_SAMPLES = 20  # Anything shorter is bookkeeping.


def _holds_signals(value: Any) -> bool:
    """Tell whether a cell holds a time series, at any depth, and not only a connectivity matrix."""
    if isinstance(value, dict):
        return bool(find_toolbox_reader(value)) or any(map(_holds_signals, value.values()))
    if isinstance(value, list):
        return any(map(_holds_signals, value))
    if not is_numeric(value, (2, 3)) or max(value.shape) < _MIN_SAMPLES:
        return False
    try:
        refuse_a_matrix(value)
    except InputError:
        return False
    return True


def _find_cells(variables: Mapping[str, Any], prefix: str, with_rows: bool) -> Iterator[str]:
    if find_toolbox_reader(variables):
        return  # Its cells are the trials of one recording.
    for name, value in variables.items():
        if name.startswith(("__", "cfg")):
            continue
        if isinstance(value, dict):
            yield from _find_cells(value, f"{prefix}{name}.", with_rows)
            continue
        if isinstance(value, list) and with_rows:
            value = np.fromiter(value, object, len(value))
        if is_object_array(value):
            for position, cell in np.ndenumerate(value):
                if _holds_signals(cell):
                    indices = ",".join(str(index + 1) for index in position)
                    yield f"{prefix}{name}{{{indices}}}"


def list_cells(path: Path, with_rows: bool) -> list[str]:
    """List the `file_part` of each cell with signals, in a table of cells or structs.

    A single row of cells may be the epochs of one recording, and counts only `with_rows`.
    """
    if path.suffix.lower() != ".mat":
        return []
    try:
        variables = load_matlab(path)
    except Exception:  # The file keeps its one row, and `numit check` says what is wrong with it.
        return []
    return list(_find_cells(variables, "", with_rows))

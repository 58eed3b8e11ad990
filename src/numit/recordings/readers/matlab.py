"""The variables of a MATLAB file, in one form for every version of the format.

A struct is a dict. A row or column of cells or structs is a list, and a table of them is an array
of objects.
"""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from numit.errors import InputError

RATE_NAMES = ("fsample", "sampling_rate", "sfreq", "srate", "fs")
LABEL_NAMES = ("label", "labels", "channels", "ch_names", "regions", "label_names", "roi_names")
TIME_NAMES = ("time", "times", "time_ms", "times_ms")


def _cells(items: list[Any], shape: tuple[int, ...]) -> Any:
    """`items` are in MATLAB's order, column by column."""
    sizes = [size for size in shape if size > 1]
    if len(sizes) < 2:
        return items
    return np.fromiter(items, object, len(items)).reshape(sizes, order="F")


def _from_scipy(value: Any) -> Any:
    if hasattr(value, "_fieldnames"):
        value = {name: getattr(value, name) for name in value._fieldnames}
    if isinstance(value, dict):
        return {name: _from_scipy(inner) for name, inner in value.items()}
    if isinstance(value, np.ndarray) and value.dtype == object:
        return _cells(list(map(_from_scipy, value.ravel(order="F"))), value.shape)
    return value


def _is_references(node: Any) -> bool:
    return getattr(node, "dtype", None) == np.dtype(object)


def _with_shapes(value: Any, node: Any) -> Any:
    """pymatreader flattens cell arrays and struct arrays. The HDF5 `node` still has their shape."""
    if _is_references(node):
        inner = [node.file[reference] for reference in node[()].ravel()]
        if len(inner) == 1:
            return _with_shapes(value, inner[0])
        if isinstance(value, list):
            return _cells(list(map(_with_shapes, value, inner)), node.shape[::-1])
    if not (isinstance(value, dict) and hasattr(node, "keys")):
        return value
    fields = {name: _with_shapes(inner, node[name]) for name, inner in value.items()}
    first = node[next(iter(fields))] if fields else None
    # Each field of a struct array holds a reference for each struct, and has no class of its own.
    if first is not None and _is_references(first) and "MATLAB_class" not in first.attrs:
        flat = (own if isinstance(own, list) else np.ravel(own, "F") for own in fields.values())
        if first.size > 1:
            structs = [dict(zip(fields, row, strict=True)) for row in zip(*flat, strict=True)]
            return _cells(structs, first.shape[::-1])
    return fields


def load_matlab(path: Path, only: list[str] | None = None) -> dict[str, Any]:
    from scipy.io import matlab

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern MATLAB objects, which hold no signals.
        if matlab.matfile_version(path, appendmat=False)[0] < 2:
            # pymatreader reads these too, but holds three copies of a long recording.
            options = {"squeeze_me": True, "struct_as_record": False, "appendmat": False}
            return _from_scipy(matlab.loadmat(path, variable_names=only, **options))
        import h5py
        from pymatreader import read_mat

        variables = read_mat(str(path), variable_names=only)
    with h5py.File(path) as file:
        return _with_shapes(variables, file)


def find(variables: Mapping[str, Any], names: Sequence[str]) -> tuple[str, Any]:
    """The first of these names that is there and filled in, in any letter case, with its value."""
    by_lower_case = {name.lower(): value for name, value in variables.items()}
    for name in names:
        if name in by_lower_case and (
            isinstance(value := by_lower_case[name], list) or np.size(value)
        ):
            return name, value
    return "", None


def is_numeric(value: Any, dimensions: tuple[int, ...]) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in dimensions


def texts(value: Any) -> list[str] | None:
    items = np.ravel(np.asarray(value, dtype=object)).tolist()
    return [item.strip() for item in items] if all(isinstance(i, str) for i in items) else None


def require_matrices(data: Any) -> None:
    for number, cell in enumerate(data if isinstance(data, list) else [data], start=1):
        if not is_numeric(cell, (2,) if isinstance(data, list) else (2, 3)):
            raise InputError(
                f"Trial {number} is not a matrix of channels and samples: its shape is "
                f"{np.shape(cell)}. Remove empty trials, and keep at least two channels."
            )

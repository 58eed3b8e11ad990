"""The names and MNI positions of the regions."""

import os
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, about, listed
from numit.files.sheets import typed_rows
from numit.files.text import as_number

_SHIPPED = Path(__file__).with_name("atlases")
_NAME_COLUMNS = ("region", "name", "label")


class Atlas(NamedTuple):
    names: list[str]
    positions: Array  # in metres


def atlas_path(atlas: str | os.PathLike[str]) -> Path:
    shipped = _SHIPPED / f"{os.fspath(atlas).lower()}.tsv"
    path = shipped if shipped.exists() else Path(atlas).expanduser()
    if not path.is_file():
        raise InputError(
            f"There is no atlas {os.fspath(atlas)!r}. Give 'aal90', or a table with the columns "
            "region, x, y and z, in MNI millimetres."
        )
    return path


def read_atlas(atlas: str | os.PathLike[str]) -> Atlas:
    with about(path := atlas_path(atlas)):
        rows = typed_rows(path, ("x", "y", "z"), _NAME_COLUMNS)
        column = next((name for name in _NAME_COLUMNS if rows and name in rows[0][1]), None)
        if column is None or len(rows) < 2:
            raise InputError("It needs a column `region`, and a row for each of several regions.")
        positions = np.empty((len(rows), 3))
        for position, (number, row) in zip(positions, rows, strict=True):
            position[:] = np.array([as_number(row[axis]) for axis in "xyz"], float)
            if not (row[column] and np.isfinite(position).all()):
                raise InputError(f"Row {number} needs a name and three numbers. Correct it.")
        names = [row[column] for _, row in rows]
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"The regions {listed(twice)} are listed twice. Rename them.")
        _, place, counts = np.unique(positions, axis=0, return_inverse=True, return_counts=True)
        if alike := [name for name, at in zip(names, place, strict=True) if counts[at] > 1]:
            raise InputError(f"The regions {listed(alike)} share a position. Correct them.")
        if np.abs(positions).max() < 12 or positions.min() >= 0 < positions.max() - 100:
            raise InputError("These are not MNI coordinates in millimetres. Convert them.")
    return Atlas(names, positions / 1000)

"""Tables of regions: their names, with networks, MNI positions or both."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from numit.anatomy.sides import infer_sides
from numit.arrays import Array
from numit.errors import InputError, about, listed, lookalikes, refuse
from numit.files.sheets import typed_rows
from numit.files.text import as_number, composed

AAL90, AAL90_SYMMETRIC = "aal90", "aal90_symmetric"
_SHIPPED = Path(__file__).with_name("atlases")
_NAME_COLUMNS = ("region", "name", "label")
_NETWORK = ("network", "networks", "network_name", "network_label")
_AXES = [(axis, f"mni_{axis}", f"{axis}_mni", f"{axis}.mni", f"{axis}_(mm)") for axis in "xyz"]
_BRAIN_REACH = (90, 126, 108)  # mm
_NOT_MNI = "These are not MNI coordinates in millimetres. Convert them."
_UNASSIGNED = "(none)"
_NO_VALUE = ("", "n/a", "na", "nan")


class RegionTable(NamedTuple):
    """`networks` and `positions`, in millimetres, are by name. Either may be empty."""

    names: list[str]
    networks: dict[str, str]
    positions: dict[str, list[float]]


class Atlas(NamedTuple):
    names: list[str]
    positions: Array  # in metres


def atlas_path(atlas: str | os.PathLike[str]) -> Path:
    name = os.fspath(atlas).lower()
    shipped = _SHIPPED / f"{AAL90 if name == AAL90_SYMMETRIC else name}.tsv"
    path = shipped if shipped.exists() else Path(atlas).expanduser()
    if not path.is_file():
        raise InputError(
            f"There is no atlas or table {os.fspath(atlas)!r}. Give 'aal90', 'aal90_symmetric', "
            "or a table with the column region, and network or x, y and z in MNI millimetres."
        )
    return path


def _network(text: str) -> str:
    return _UNASSIGNED if text.lower() in _NO_VALUE else composed(text)


def _positions(rows: Sequence[tuple[int, Mapping[str, str]]], names: Sequence[str]) -> Array:
    if missing := [axis for axis in "xyz" if axis not in rows[0][1]]:
        raise InputError(f"The header lacks {listed(missing)}. Add or rename the column.")
    positions = np.array([[as_number(row[axis]) for axis in "xyz"] for _, row in rows], float)
    if (faulty := ~np.isfinite(positions).all(axis=1)).any():
        raise InputError(f"Row {rows[faulty.argmax()][0]} needs three numbers. Correct it.")
    _, place, counts = np.unique(positions, axis=0, return_inverse=True, return_counts=True)
    if alike := [name for name, at in zip(names, place, strict=True) if counts[at] > 1]:
        raise InputError(f"The regions {listed(alike)} share a position. Correct them.")
    if np.abs(positions).max() < 12 or positions.min() >= 0 < positions.max() - 100:
        raise InputError(_NOT_MNI)
    return positions


def require_plausible(table: RegionTable) -> None:
    """Of a table that is to be drawn and tested. The beamformer has checks of its own."""
    if empty := [name for name, network in table.networks.items() if network == _UNASSIGNED]:
        raise InputError(f"There is no network for {listed(empty)}. Name one, such as 'other'.")
    refuse(lookalikes("network", table.networks.values()))
    if not table.positions:
        return
    positions = np.array(list(table.positions.values()))
    if positions.min() >= 0 and len(positions) > 3:
        raise InputError(_NOT_MNI)
    if (outside := (np.abs(positions) > _BRAIN_REACH).any(axis=1)).any():
        raise InputError(f"{table.names[outside.argmax()]!r} is outside MNI's brain. Correct it.")
    if np.sign(infer_sides(table.names) * positions[:, 0]).sum() < -1:
        raise InputError("By their names, left and right are swapped. On the left, x is negative.")


def read_regions(table: str | os.PathLike[str], code_page: str | None = None) -> RegionTable:
    with about(path := atlas_path(table)):
        rows = typed_rows(path, [_NAME_COLUMNS], (_NETWORK, *_AXES), code_page)
        if os.fspath(table).lower() == AAL90_SYMMETRIC:
            left, right = rows[::2], rows[1::2]
            rows = [*left, *reversed(right)]
        if len(rows) < 2:
            raise InputError("It needs a row for each of several regions.")
        if empty := [number for number, row in rows if not row["region"]]:
            raise InputError(f"Row {listed(empty)} needs a name. Correct it.")
        names = [row["region"] for _, row in rows]
        folded = [composed(name) for name in names]
        if twice := {name for name in folded if folded.count(name) > 1}:
            raise InputError(
                f"The regions {listed(sorted(twice))} are listed twice. Keep one row each."
            )
        filled = {column for _, row in rows for column, text in row.items() if text} - {"region"}
        if not filled:
            raise InputError(
                "It needs a column `network`, or `x`, `y` and `z`. Add or rename them."
            )
        networks = [_network(row["network"]) for _, row in rows] if "network" in filled else []
        positions = _positions(rows, names).tolist() if filled - {"network"} else []
    by_name: list[Any] = [dict(zip(names, own, strict=False)) for own in (networks, positions)]
    return RegionTable(names, *by_name)


def read_atlas(atlas: str | os.PathLike[str]) -> Atlas:
    """For the beamformer, which needs positions."""
    if not (table := read_regions(atlas)).positions:
        raise InputError(f"{atlas}: The header lacks 'x', 'y', 'z'. Add them, in MNI millimetres.")
    return Atlas(table.names, np.array(list(table.positions.values())) / 1000)

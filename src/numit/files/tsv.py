"""Tables as tab-separated text, in which names stay text.

A spreadsheet would run text that starts like a formula, so such text is written behind an
apostrophe, which the readers here take off again.
"""

import csv
import os
import re
from collections.abc import Iterable, Mapping
from itertools import chain, groupby, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from numit.files.atomic import PathLike, replacing

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Any]

# Columns that hold names, even when those look like numbers or like "NA".
TEXT_COLUMNS = (
    "group subject condition baseline regions_x regions_y path name url checksum sha256 "
    "dropped_channels dropped_epochs stars note region_x region_y digest outlier failed_controls "
    "reference_group reference_condition note_kinds compared_group "
    "channel region regions network network_x network_y space caution outcome conditions left_out"
).split()

_FORMULA = re.compile(r"(?![+-]?[\d.]+$)'*\s*[=+\-@]")


def _cell(value: Any, delimiter: str) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value)  # NaN is an empty cell.
    text = "'" + value if _FORMULA.match(value) else value
    needs_quotes = delimiter in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _cells(column: Any, digits: int | None, delimiter: str) -> Iterable[str]:
    if isinstance(column, np.ndarray) and column.dtype.kind in "fi":
        spec = f".{digits}" if digits and column.dtype.kind == "f" else ""
        cells = map(format, column.tolist(), repeat(spec))
        return (
            ["" if cell == "nan" else cell for cell in cells] if np.isnan(column).any() else cells
        )
    values = column if isinstance(column, list) else np.asarray(column, dtype=object).tolist()
    names = {value: _cell(value, delimiter) for value in set(values) if isinstance(value, str)}
    return [names.get(value) or _cell(value, delimiter) for value in values]


def write_tsv(
    path: PathLike,
    table: "Columns | pd.DataFrame",
    delimiter: str = "\t",
    digits: int | None = None,
) -> None:
    """Arrays of numbers keep every digit, or so many significant `digits`."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        # Joining takes a third of the time that the csv module does.
        rows = zip(*(_cells(table[name], digits, delimiter) for name in table), strict=True)
        lines = map(delimiter.join, chain([[_cell(name, delimiter) for name in table]], rows))
        file.write("".join([(line or '""') + "\n" for line in lines]))


def from_rows(rows: Iterable[Mapping[str, Any]]) -> Columns:
    rows = list(rows)
    return {name: [row[name] for row in rows] for name in rows[0]}


def read_columns(path: PathLike) -> dict[str, list[str]]:
    """Every column as text, without the cost of importing pandas."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        columns = zip(*csv.reader(file, delimiter="\t"), strict=True)
        return {
            name: list(map(_unguarded, cells))
            if name in TEXT_COLUMNS and "'" in "".join(cells)
            else cells
            for name, *cells in columns
        }


def read_rows(path: PathLike) -> list[dict[str, str]]:
    columns = read_columns(path)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def read_table(path: PathLike) -> "pd.DataFrame":
    """Read a table that numit wrote, with names such as 007 and NA exactly as they were typed."""
    import pandas as pd

    with Path(path).open(encoding="utf-8") as file:
        names = file.readline().rstrip("\n").split("\t")
    table = pd.read_csv(
        path,
        sep="\t",
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in TEXT_COLUMNS},
    )
    for name in set(names) & set(TEXT_COLUMNS):
        if any(text.startswith("'") for text in table[name].unique()):
            table[name] = table[name].map(_unguarded)
    return table


def group_by_folder(paths: Iterable[str]) -> list[list[str]]:
    """Group neighbouring paths that lie in one folder, as each subject's files do."""
    return [list(files) for _, files in groupby(paths, os.path.dirname)]


def read_tables(paths: Iterable[PathLike]) -> "pd.DataFrame":
    import pandas as pd

    return pd.concat(map(read_table, paths), ignore_index=True)

"""Recordings listed in a sheet, however it was saved."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numit.cohort.design import ONLY_GROUP, Entry
from numit.errors import InputError, about, listed
from numit.files.text import read_text, trimmed

_REQUIRED = ("subject", "condition", "path")
_COLUMNS = ("group", *_REQUIRED)

Rows = list[list[Any]]


def _shown(cell: Any) -> Any:
    """A workbook cell as its user sees it. Anything but text and numbers is left as it is."""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        if cell.value % 1:
            return str(cell.value)
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 1
        return f"{int(cell.value):0{digits}}"
    return "" if cell.value is None else cell.value


def _readings(path: Path, code_page: str | None) -> Iterator[Rows]:
    """Each way in which the file might hold the table: a worksheet, or a delimiter."""
    if zipfile.is_zipfile(path) or path.suffix.lower() in (".xlsx", ".xls"):
        import openpyxl

        try:
            workbook = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True)
        except (zipfile.BadZipFile, KeyError, OSError, ValueError):
            raise InputError("This is not a whole xlsx workbook. Save it as xlsx or CSV.") from None
        for sheet in workbook.worksheets:
            rows = [[_shown(cell) for cell in row] for row in sheet.iter_rows()]
            for merged in sheet.merged_cells.ranges:
                first = rows[merged.min_row - 1][merged.min_col - 1]
                for row in rows[merged.min_row : merged.max_row]:
                    row[merged.min_col - 1] = first
            yield rows
    else:
        text = read_text(path, code_page)
        for delimiter in ",;\t|":
            yield list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))


def _headings(row: list[Any]) -> list[str]:
    return [trimmed(str(cell)).strip('"#').strip().casefold() for cell in row]


def _table(path: Path, code_page: str | None) -> tuple[Rows, int]:
    """The rows, and the position of the header among them."""
    tables: list[tuple[Rows, int]] = []
    nearest: list[str] = []
    for rows in _readings(path, code_page):
        for position, headings in enumerate(map(_headings, rows)):
            if set(_REQUIRED) <= set(headings):
                tables.append((rows, position))
                break
            nearest = max(nearest, headings, key=lambda row: len(set(row) & set(_COLUMNS)))
    if len(tables) > 1:
        raise InputError("Several worksheets list recordings. Keep only the one to analyse.")
    if not tables:
        missing = [name for name in _REQUIRED if name not in nearest]
        found = f" It has {listed(nearest)}." if nearest else ""
        raise InputError(
            f"The header lacks {listed(missing)}.{found} Name the columns subject, condition, "
            "path and, if there are groups, group."
        )
    return tables[0]


def _located(typed: str, folder: Path) -> Path:
    """The file that is meant, also where another system wrote the separators or the accents."""
    typed = re.sub(r'^"(.*)"$', r"\1", typed)
    portable = typed.replace("\\", "/")
    spellings = [typed, portable, *(unicodedata.normalize(f, portable) for f in ("NFC", "NFD"))]
    paths = [folder / Path(spelling).expanduser() for spelling in spellings]
    return next((path for path in paths if path.exists()), paths[0])


def read_sheet(path: Path, code_page: str | None, problems: list[str]) -> list[Entry]:
    """The recordings in a CSV, TSV or xlsx sheet. Faulty rows are added to `problems`."""
    with about(path):
        rows, top = _table(path, code_page)
        headings = _headings(rows[top])
        if twice := [name for name in _COLUMNS if headings.count(name) > 1]:
            raise InputError(f"The column {listed(twice)} appears twice. Remove or rename one.")
        for heading in headings:
            if heading in ("groups", "grp", "group_id", "group id") and "group" not in headings:
                raise InputError(f"The column {heading!r} would be ignored. Name it 'group'.")
    columns = {name: headings.index(name) for name in _COLUMNS if name in headings}
    entries = []
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        origin = f"{path}, row {number}"
        cells = {name: row[at] if at < len(row) else "" for name, at in columns.items()}
        if converted := [name for name, cell in cells.items() if not isinstance(cell, str)]:
            problems.append(
                f"{origin}: the spreadsheet turned {listed(converted)} into a date or a truth "
                "value. Format the column as text and type it again."
            )
            continue
        cells = {name: trimmed(cell) for name, cell in cells.items()}
        if not any(cells.values()) or _headings(row) == headings:
            continue
        if empty := [name for name, cell in cells.items() if not cell]:
            problems.append(f"{origin}: {listed(empty)} is empty. Fill it in, or remove the row.")
            continue
        file = _located(cells["path"], path.parent)
        if not file.exists():
            problems.append(
                f"{origin}: there is no file {file}. Paths are relative to the sheet's folder."
            )
        group = cells.get("group", ONLY_GROUP)
        entries.append(Entry(group, cells["subject"], cells["condition"], file, origin))
    if not entries:
        problems.append(f"{path} lists no recordings. Add a row for each.")
    return entries

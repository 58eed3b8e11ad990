"""Tables that people type, as CSV, TSV or xlsx, however they were saved."""

import csv
import io
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from numit.errors import InputError, listed, refuse
from numit.files.text import composed, read_text, trimmed

Rows = list[list[Any]]
# A column's name, or several that it may go by. It is then given under the first.
Column = str | tuple[str, ...]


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


def _heading(cell: Any) -> str:
    text = composed(trimmed(str(cell)))
    return text.strip('"#').strip().casefold().replace(" ", "_")


def _found(column: Column, headings: Sequence[str]) -> str | None:
    spellings = map(_heading, [column] if isinstance(column, str) else column)
    return next((heading for heading in spellings if heading in headings), None)


def _name(column: Column) -> str:
    return column if isinstance(column, str) else column[0]


def _table(path: Path, required: Sequence[Column], code_page: str | None) -> tuple[Rows, int]:
    """The rows, and the position of the header among them."""
    tables: list[tuple[Rows, int]] = []
    nearest: list[str] = []

    def count(headings: Sequence[str]) -> int:
        return sum(_found(column, headings) is not None for column in required)

    for rows in _readings(path, code_page):
        for position, row in enumerate(rows):
            if count(headings := list(map(_heading, row))) == len(required):
                # A table of one column reads alike under every delimiter.
                tables += [(rows, position)] * ((rows, position) not in tables)
                break
            nearest = max(nearest, headings, key=lambda row: (count(row), len(row) > 1))
    if len(tables) > 1:
        raise InputError("Several worksheets list recordings. Keep only the one to analyse.")
    if not tables:
        missing = [_name(column) for column in required if not _found(column, nearest)]
        found = f" It has {listed(nearest)}." if nearest else ""
        raise InputError(f"The header lacks {listed(missing)}.{found} Add or rename the column.")
    return tables[0]


def headings_of(path: Path, required: Sequence[Column]) -> list[str]:
    rows, top = _table(path, required, None)
    return list(map(_heading, rows[top]))


def typed_rows(
    path: Path, required: Sequence[Column], optional: Sequence[Column], code_page: str | None = None
) -> list[tuple[int, dict[str, str]]]:
    """The number of each row that is filled in, with its text in those columns that there are."""
    rows, top = _table(path, required, code_page)
    headings = list(map(_heading, rows[top]))
    names = {_name(c): found for c in (*required, *optional) if (found := _found(c, headings))}
    if twice := [name for name, heading in names.items() if headings.count(heading) > 1]:
        raise InputError(f"The column {listed(twice)} appears twice. Remove or rename one.")
    columns = {name: headings.index(heading) for name, heading in names.items()}
    filled, problems = [], []
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        cells = {name: row[at] if at < len(row) else "" for name, at in columns.items()}
        if converted := [name for name, cell in cells.items() if not isinstance(cell, str)]:
            problems.append(
                f"row {number}: the spreadsheet turned {listed(converted)} into a date or a truth "
                "value. Format the column as text and type it again."
            )
        elif any(map(trimmed, cells.values())) and list(map(_heading, row)) != headings:
            filled.append((number, {name: trimmed(cell) for name, cell in cells.items()}))
    refuse(problems)
    return filled

"""Tables that people type, as CSV, TSV or xlsx, however they were saved."""

import csv
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numit.errors import InputError
from numit.files.text import read_text, trimmed

Rows = list[list[Any]]


def _shown(cell: Any) -> Any:
    """A workbook cell as its user sees it. Anything but text and numbers is left as it is."""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        if cell.value % 1:
            return str(cell.value)
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 1
        return f"{int(cell.value):0{digits}}"
    return "" if cell.value is None else cell.value


def readings(path: Path, code_page: str | None) -> Iterator[Rows]:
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


def as_headings(row: list[Any]) -> list[str]:
    return [trimmed(str(cell)).strip('"#').strip().casefold() for cell in row]

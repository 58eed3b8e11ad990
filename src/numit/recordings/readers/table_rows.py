"""Delimited text as rows of cells, without its titles and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from numit.errors import InputError
from numit.files.text import parse_number, trim_spaces

_MISSING = {"", "na", "n/a", "#n/a", "null", "none"}
COMMENT = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #DIV/0! is no comment.
COMMENTED_HEADER_LINE = 0  # The line number given to a header that was found in a comment.
_MIN_COMMENTED_HEADER_WIDTH = 4

# The cells of a row as numbers. A missing value is NaN, and any other text is None.
ParsedRow = list[float | None]


class Row(NamedTuple):
    line_number: int
    cells: list[str]


def parse_cell(cell: str, decimal_comma: bool) -> float | None:
    """Return a cell's number, NaN for a missing value, or None for any other text."""
    return np.nan if cell.lower() in _MISSING else parse_number(cell, decimal_comma)


def parse_row(cells: Sequence[str], decimal_comma: bool) -> ParsedRow:
    """Parse each cell of a row."""
    if "_" not in "".join(cells):
        with suppress(ValueError):  # Most rows hold only plain numbers.
            return list(map(float, cells))
    return [parse_cell(cell, decimal_comma) for cell in cells]


def _split_lines(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    rows = csv.reader(
        (line.strip() if delimiter == " " else line for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    return [[trim_spaces(cell) for cell in row] for row in rows]


def _find_commented_header(comments: Sequence[str], delimiter: str, width: int) -> list[str] | None:
    """Return the cells of the last comment that is as wide as the table.

    NumPy and AFNI put a # before the header, or before each name.
    """
    for cells in _split_lines(reversed(comments), delimiter):
        if sum(cell.startswith("#") for cell in cells) == 1:
            cells = [trim_spaces(cells[0][1:]), *cells[1:]]
            if not cells[0] and len(cells) > width:
                cells = cells[1:]
        if len(cells) == width and width >= _MIN_COMMENTED_HEADER_WIDTH:
            return cells
    return None


def _require_width(rows: Sequence[Row], width: int) -> None:
    """Refuse a row with fewer cells than `width`, or with more that are filled."""
    for line_number, cells in rows:
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"Line {line_number} has {len(cells)} values where the others have {width}. "
                "Mend it, or copy the file again if it is truncated."
            )


def _drop_empty_outer_columns(rows: Sequence[Row], width: int) -> list[Row]:
    filled = [column for column in range(width) if any(row.cells[column] for row in rows)]
    return [Row(row.line_number, row.cells[filled[0] : filled[-1] + 1]) for row in rows]


def split_table(text: str) -> tuple[list[Row], bool]:
    """Return the rows from the header on, and whether a comma is the decimal mark."""
    all_lines = dict(enumerate(text.split("\n"), start=1))
    filled_lines = {
        number: line for number, line in all_lines.items() if trim_spaces(line).strip(',;|"\t ')
    }
    lines = {number: line for number, line in filled_lines.items() if not COMMENT.match(line)}
    if len(lines) < 2:
        raise InputError("There are no time series in it. Give a row or column for each region.")
    middle_line = list(lines.values())[len(lines) // 2]
    delimiter = next((mark for mark in "\t;|," if mark in middle_line), " ")
    decimal_comma = delimiter != ","

    rows = list(map(Row, lines, _split_lines(lines.values(), delimiter)))
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    while len(rows) > 2 and width > 1 and sum(map(bool, rows[0].cells)) == 1:
        del rows[0]  # A title.
    first_row = rows[0]
    if len(first_row.cells) == width - 1:
        first_row.cells.insert(0, "")  # R leaves the column of row names without a header.
    _require_width(rows, width)

    starts_with_numbers = parse_cell(first_row.cells[width // 2], decimal_comma) is not None
    if starts_with_numbers:
        comments = [
            line
            for number, line in filled_lines.items()
            if number < first_row.line_number and COMMENT.match(line)
        ]
        header = _find_commented_header(comments, delimiter, width)
        if header:
            rows.insert(0, Row(COMMENTED_HEADER_LINE, header))

    # A line of bare delimiters among the data is a censored volume.
    for number in range(rows[1].line_number, rows[-1].line_number):
        is_bare = number not in filled_lines and delimiter != " "
        if is_bare and all_lines[number].count(delimiter) == width - 1:
            rows.append(Row(number, [""] * width))
    rows.sort(key=lambda row: row.line_number)
    return _drop_empty_outer_columns(rows, width), decimal_comma

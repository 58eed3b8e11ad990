"""Time series as delimited text: a column or a row for each region."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError
from numit.files.text import read_text, trimmed
from numit.recordings.axes import as_segments, rate_from_times
from numit.recordings.recording import Contents

_MISSING = {"", "na", "n/a", "#n/a", "null", "none"}
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #DIV/0! is no comment.
_TIME = re.compile(r"(time|times|t|seconds)([\W_]*\(?(?P<unit>s|sec|seconds|ms)\)?\]?)?", re.I)
_COUNTER = re.compile(r"|unnamed: 0|index|volume|vol|frame|scan|sample|tr|timepoint", re.I)

Rows = list[tuple[int, list[str]]]


def _split(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    rows = csv.reader(
        (line.strip() if delimiter == " " else line for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    return [[trimmed(cell) for cell in row] for row in rows]


def _rows(path: Path) -> tuple[Rows, bool]:
    """Numbered rows from the header on, and whether a comma is the decimal mark."""
    lines = {
        number: line
        for number, line in enumerate(read_text(path).split("\n"), start=1)
        if trimmed(line).strip(',;|"\t ') and not _COMMENT.match(line)
    }
    if len(lines) < 2:
        raise InputError("There are no time series in it. Give a row or column for each region.")
    middle = list(lines.values())[len(lines) // 2]
    delimiter = next((mark for mark in "\t;|," if mark in middle), " ")
    rows = list(zip(lines, _split(lines.values(), delimiter), strict=False))
    width = Counter(len(row) for _, row in rows).most_common(1)[0][0]
    while len(rows) > 1 and sum(map(bool, rows[0][1])) == 1 < width:
        del rows[0]  # A title.
    if len(rows[0][1]) == width - 1:
        rows[0][1].insert(0, "")  # R leaves the column of row names without a header.
    for number, row in rows:
        if len(row) < width or any(row[width:]):
            raise InputError(
                f"Line {number} has {len(row)} values where the others have {width}. "
                "Mend it, or copy the file again if it is truncated."
            )
    used = [column for column in range(width) if any(row[column] for _, row in rows)]
    return [(number, [row[column] for column in used]) for number, row in rows], delimiter != ","


def _number(cell: str, decimal_comma: bool) -> float | None:
    if cell.lower() in _MISSING:
        return np.nan
    try:
        plain = cell.replace("\N{MINUS SIGN}", "-").replace("_", "?")
        return float(plain.replace(",", ".") if decimal_comma else plain)
    except ValueError:
        return None


def _counts_up(values: Array) -> bool:
    """Whether these rise in even steps, as an index or a clock does and a signal never."""
    steps = np.diff(values)
    return len(steps) > 1 and steps[0] > 0 and bool(np.abs(steps / steps[0] - 1).max() < 1e-3)


def _is_header(cells: Sequence[float | None], following: Sequence[float | None]) -> bool:
    """Whether a first row or column names the regions, in words or by the numbers of an atlas."""
    if sum(cell is None for cell in cells) > len(cells) / 2:
        return True
    labels, data = np.array(cells, dtype=float), np.array(following, dtype=float)
    whole = (labels % 1 == 0).all() and (np.diff(labels) > 0).all()
    return len(cells) > 1 and bool(whole and ((data % 1 > 0).any() or _counts_up(labels)))


def read_delimited(path: Path, axes: Sequence[str] | None) -> Contents:
    rows, decimal_comma = _rows(path)
    cells = [[_number(cell, decimal_comma) for cell in row] for _, row in rows]
    row_names = all(row[0] is None for row in cells[1:])
    header = _is_header(cells[0][1:], cells[-1][1:])
    named_columns = header and None in cells[0][1:]
    if named_columns and not _COUNTER.fullmatch(rows[0][1][0]):
        row_names = False  # That column is a region's, so its text is a fault.
    top, left = int(header), int(row_names)
    for (number, row), values in zip(rows[top:], cells[top:], strict=True):
        if None in values[left:]:
            raise InputError(
                f"Line {number} holds {row[values.index(None, left)]!r}, which is not a number. "
                "Correct it, or write NaN for a missing value."
            )
    data = np.array([row[left:] for row in cells[top:]], dtype=float)
    names = rows[0][1][left:] if header else None
    if row_names and not named_columns:
        return Contents([data], channels=[row[0] for _, row in rows[top:]])

    rate, notes = None, []
    time = _TIME.fullmatch(names[0]) if names else None
    if time:
        rate = rate_from_times(data[:, 0] / (1000 if time["unit"] == "ms" else 1))
        if rate == 1 and not time["unit"]:
            rate = None  # Steps of exactly 1 are as likely to count volumes as seconds.
    if time or _counts_up(data[:, 0]) or (names and _COUNTER.fullmatch(names[0])):
        data, names = data[:, 1:], names and names[1:]
        notes.append("the first column was taken as time or an index")
    if axes is None and names and (time or named_columns):
        axes = ("sample", "channel")
    segments, guess = as_segments(data, axes)
    by_column = segments[0].shape == data.T.shape
    return Contents(segments, rate, names if by_column else None, notes=notes + guess)

"""Time series as delimited text: a column or a row for each region."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, listed
from numit.files.text import as_number, trimmed
from numit.recordings.inference.axes import as_segments
from numit.recordings.inference.clock import Clock, agreed_rate, is_counter, ticks
from numit.recordings.inference.impostors import refuse_a_matrix, refuse_by_names
from numit.recordings.recording import Contents, Request

_MISSING = {"", "na", "n/a", "#n/a", "null", "none"}
_COMMENT = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #DIV/0! is no comment.
_TIME = re.compile(
    r"(?:time|times|t|timestamps?|seconds|onset)"
    r"(?:[\W_]*(?:in )?(?P<unit>s|sec|seconds|ms|msec|milliseconds|us|µs)\W*)?",
    re.IGNORECASE,
)
_UNITS = {"msec": "ms", "milliseconds": "ms", "ms": "ms", "us": "us", "µs": "us"}
_COUNTER = re.compile(
    r"|unnamed: ?\d+(\.\d+)?|level_0|(sample |row )?(index|idx)"
    r"|volume|vol|frame|scan|sample|tr|timepoint",
    re.IGNORECASE,
)
# The names that R, MATLAB and spreadsheets make up, which could as well stand for volumes.
_MADE_UP = re.compile(
    r"(v|x|var|col|column|t|tp|tr|vol|volume|time|frame|scan|sample)[\W_]?\d+", re.I
)
_AFNI = ["File", "Sub-brick"]

Rows = list[tuple[int, list[str]]]


def _split(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    rows = csv.reader(
        (line.strip() if delimiter == " " else line for line in lines),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    return [[trimmed(cell) for cell in row] for row in rows]


def _commented_header(comments: Sequence[str], delimiter: str, width: int) -> list[list[str]]:
    """NumPy and AFNI put a # before the header, or before each name."""
    for row in _split(reversed(comments), delimiter):
        if sum(cell.startswith("#") for cell in row) == 1:
            row = [trimmed(row[0][1:]), *row[1:]]
            row = row[1:] if not row[0] and len(row) > width else row
        if len(row) == width > 3:
            return [row]
    return []


def _rows(text: str) -> tuple[Rows, bool]:
    """Numbered rows from the header on, and whether a comma is the decimal mark."""
    every = dict(enumerate(text.split("\n"), start=1))
    filled = {n: line for n, line in every.items() if trimmed(line).strip(',;|"\t ')}
    lines = {number: line for number, line in filled.items() if not _COMMENT.match(line)}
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
    decimal_comma = delimiter != ","
    if _number(rows[0][1][width // 2], decimal_comma) is not None:
        comments = [line for number, line in filled.items() if number < rows[0][0]]
        comments = [line for line in comments if _COMMENT.match(line)]
        rows[:0] = [(0, row) for row in _commented_header(comments, delimiter, width)]
    # A line of bare delimiters among the data is a censored volume.
    censored = (n for n in range(rows[1][0], rows[-1][0]) if n not in filled and delimiter != " ")
    rows += [(n, [""] * width) for n in censored if every[n].count(delimiter) == width - 1]
    rows.sort(key=lambda row: row[0])
    used = [column for column in range(width) if any(row[column] for _, row in rows)]
    return [(number, row[used[0] : used[-1] + 1]) for number, row in rows], decimal_comma


def _skips(counter: Array) -> list[int]:
    """Where samples are missing. Going from its highest value to its lowest, it only overflows."""
    steps = np.diff(counter)
    overflows = (counter[:-1] == np.nanmax(counter)) & (counter[1:] == np.nanmin(counter))
    skips = (steps > 1.5 * np.nanmedian(steps)) | ((steps < 0) & ~overflows)
    return (np.flatnonzero(skips) + 1).tolist()


def _with_dates_as_seconds(rows: Rows) -> Rows:
    """A column of date-times, as pandas writes them."""
    for at, cell in enumerate(rows[-1][1]):
        if re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:[\d.]+(Z|[+-][\d:]+)?", cell):
            times = [datetime.fromisoformat(row[at]) for _, row in rows[1:]]
            rows[0][1][at] = "seconds"
            for (_, row), time in zip(rows[1:], times, strict=True):
                row[at] = str((time - times[0]).total_seconds())
    return rows


def _without_afni_columns(rows: Rows) -> tuple[Rows, list[int]]:
    """3dROIstats names each row's file and volume. Another file is another run."""
    if [cell.lstrip("#") for cell in rows[0][1][:2]] != _AFNI:
        return rows, []
    files = [row[0] for _, row in rows[1:]]
    volumes = np.array([int(re.sub(r"\D.*", "", row[1]) or 0) for _, row in rows[1:]])
    breaks = [at for at in range(1, len(files)) if files[at] != files[at - 1]] + _skips(volumes)
    return [(number, row[2:]) for number, row in rows], breaks


def _number(cell: str, decimal_comma: bool) -> float | None:
    return np.nan if cell.lower() in _MISSING else as_number(cell, decimal_comma)


def _is_header(cells: Sequence[Any] | Array, following: Sequence[Any] | Array) -> bool:
    """Whether a first row or column names the regions, in words or by the numbers of an atlas."""
    if sum(cell is None for cell in cells) > len(cells) / 2:
        return True
    labels, data = np.array(cells, dtype=float), np.array(following, dtype=float)
    whole = (labels % 1 == 0).all() and (np.diff(labels) > 0).all()
    return len(cells) > 1 and bool(whole and ((data % 1 > 0).any() or is_counter(labels)))


def _bookkeeping(data: Array, names: Sequence[str]) -> tuple[list[int], Clock | None, list[int]]:
    """The columns that tell the time or count, the clock among them, and where they jump."""
    columns, clock = [], None
    breaks: list[int] = []
    for at, values in enumerate(data.T):
        name = names[at] if names else "?"
        time, counts = _TIME.fullmatch(name), is_counter(values)
        is_index = at == 0 and not names and len(values) > 8 and _is_header(values, data[:, -1])
        if not (time or counts or is_index or (_COUNTER.fullmatch(name) and (name or at == 0))):
            continue
        columns.append(at)
        if time and clock is None:
            step, jumps = ticks(values)
            unit = time["unit"] or ("s" if name.lower() == "seconds" else None)
            clock, breaks = Clock(step, unit and _UNITS.get(unit.lower(), "s")), breaks + jumps
        elif counts or is_index:
            breaks += _skips(values)
    return columns, clock, breaks


def _openbci(text: str) -> Contents:
    """Its clocks tell when packets arrived, so the rate is the header's, and gaps the index's."""
    rows, rate = _rows(text)[0], re.search(r"(?m)^%Sample Rate = ([\d.]+)", text)
    columns = [at for at, name in enumerate(rows[0][1]) if name.startswith("EXG")]
    index, *signals = np.array([[row[at] for at in (0, *columns)] for _, row in rows[1:]], float).T
    names = [rows[0][1][at] for at in columns]
    breaks = [(0, at) for at in _skips(index)]
    return Contents([np.array(signals)], rate and float(rate[1]), names, breaks=breaks)


def _ask_early_for_a_rate(text: str) -> None:
    """Only a column or row of times could give one, and the first lines show if there is any."""
    lines = text.split("\n")
    start = "\n".join(lines[: 30 + sum(bool(_COMMENT.match(line)) for line in lines)])
    words = set(re.findall(r"[^\W\d][^\t,;|\n\"]*", start))
    words = {word.strip() for cell in words for word in (cell, *cell.split())}
    if not (any(map(_TIME.fullmatch, words)) or re.search(r"\d\d:\d\d:", start)):
        agreed_rate(None, None, None, 0)


def workbook_as_text(path: Path) -> str:
    """Its one sheet that holds a table."""
    import openpyxl

    sheets = openpyxl.load_workbook(path, read_only=True, data_only=True).worksheets
    tables = {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in sheets}
    if len(filled := {name: rows for name, rows in tables.items() if len(rows) > 7}) != 1:
        raise InputError(f"It has tables in {len(filled)} sheets. Save each recording alone.")
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(*filled.values())
    return text.getvalue()


def read_delimited(text: str, request: Request) -> Contents:
    if text.startswith("%OpenBCI"):
        return _openbci(text)
    if request.rate is None:
        _ask_early_for_a_rate(text)
    rows, decimal_comma = _rows(text)
    rows, breaks = _without_afni_columns(_with_dates_as_seconds(rows))
    cells = [[_number(cell, decimal_comma) for cell in row] for _, row in rows]
    row_names = all(row[0] is None for row in cells[1:])
    header = rows[0][0] == 0 or _is_header(cells[0][1:], cells[-1][1:])
    header |= row_names and bool(_TIME.fullmatch(rows[0][1][0]))
    made_up = sum(not _MADE_UP.fullmatch(name) for name in rows[0][1][1:]) == 0
    named_columns = header and None in cells[0][1:] and not made_up
    is_square = [row[0] for _, row in rows[1:]] == rows[0][1][1:]
    if named_columns and not (is_square or _COUNTER.fullmatch(rows[0][1][0])):
        row_names = False  # That column is a region's, so its text is a fault.
    top, left = int(header), int(row_names)
    for (number, row), values in zip(rows[top:], cells[top:], strict=True):
        if None in values[left:]:
            at = values.index(None, left)
            raise InputError(
                f"Line {number} holds {row[at]!r}, which is not a number. "
                f"Correct it, write NaN for a missing value, or delete column {at + 1}."
            )
    data = np.array([row[left:] for row in cells[top:]], dtype=float)
    labels = [row[0] for _, row in rows[top:]]
    refuse_a_matrix(data)
    refuse_by_names(rows[0][1] if header else [])
    if row_names and not named_columns and not all(map(_MADE_UP.fullmatch, labels)):
        times = np.array(cells[0][1:], dtype=float) if header else np.array([])
        if not is_counter(times):
            return Contents([data], channels=labels)
        _, clock, jumps = _bookkeeping(times[:, None], rows[0][1][:1])
        return Contents([data], channels=labels, clock=clock, breaks=[(0, at) for at in jumps])

    names = rows[0][1][left:] if header else []
    columns, clock, jumps = _bookkeeping(data, names)
    taken = listed(names[at] or "the first" if names else at + 1 for at in columns)
    notes = [f"these columns were taken as time or an index: {taken}"] * bool(columns)
    data, names = np.delete(data, columns, axis=1), np.delete(names, columns * bool(names)).tolist()
    axes = request.axes or (("sample", "channel") if clock or named_columns else None)
    rate = request.rate or (1 / clock.step if clock else None)
    (segment,), inferred = as_segments(data, axes, rate=rate)
    if segment.strides == data.strides:  # The rows are the regions.
        return Contents([segment], notes=notes + inferred)
    names = [name or f"#{number}" for number, name in enumerate(names, start=1)]
    return Contents(
        [segment],
        channels=names or None,
        clock=clock,
        breaks=[(0, at) for at in breaks + jumps],
        notes=notes + inferred,
    )

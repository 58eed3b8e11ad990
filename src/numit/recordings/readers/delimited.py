"""Time series as delimited text: a column or a row for each region."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from numit.arrays import Array
from numit.errors import InputError, quote_names
from numit.files.numbers import parse_number_column
from numit.recordings.inference.axes import arrange_segments
from numit.recordings.inference.clock import is_counter, measure_ticks, settle_rate
from numit.recordings.inference.impostors import refuse_a_matrix, refuse_by_names
from numit.recordings.readers.table_labels import Table, separate_labels
from numit.recordings.readers.table_layout import (
    COUNTER_NAME,
    MADE_UP_NAME,
    TIME_NAME,
    Layout,
    are_region_numbers,
    infer_layout,
    is_header,
    is_region,
)
from numit.recordings.readers.table_rows import (
    COMMENT,
    ParsedRow,
    Row,
    parse_row,
    split_table,
)
from numit.recordings.recording import Contents, Request, matches_any
from numit.recordings.time_base import Clock

_UNITS = {"msec": "ms", "milliseconds": "ms", "ms": "ms", "us": "us", "µs": "us"}
_DATE_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:[\d.]+(Z|[+-][\d:]+)?")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_AFNI_COLUMNS = ["File", "Sub-brick"]
_MIN_INDEX_LENGTH = 9  # For a first column without a name to be taken as an index.
_MIN_SHEET_ROWS = 8  # For a workbook's sheet to count as a table.
_PREVIEW_LINES = 30  # How far to look for times, apart from comments.
_SKIP_STEPS = 1.5  # A counter that rises by more than this many usual steps has skipped samples.


def _find_skips(counter: Array) -> list[int]:
    """Return the index of each sample before which the counter shows that some are missing.

    Going from its highest value to its lowest, the counter only overflows.
    """
    steps = np.diff(counter)
    is_overflow = (counter[:-1] == np.nanmax(counter)) & (counter[1:] == np.nanmin(counter))
    is_skip = (steps > _SKIP_STEPS * np.nanmedian(steps)) | ((steps < 0) & ~is_overflow)
    return (np.flatnonzero(is_skip) + 1).tolist()


def _convert_dates_to_seconds(rows: Sequence[Row]) -> None:
    """Rewrite in place each column of date-times, as pandas writes them, as elapsed seconds."""
    for column, cell in enumerate(rows[-1].cells):
        if _DATE_TIME.fullmatch(cell):
            timed_rows = [row for row in rows[1:] if row.cells[column]]  # The others are gaps.
            times = [datetime.fromisoformat(row.cells[column]) for row in timed_rows]
            rows[0].cells[column] = "seconds"
            for row, time in zip(timed_rows, times, strict=True):
                row.cells[column] = str((time - times[0]).total_seconds())


def _drop_afni_columns(rows: list[Row]) -> tuple[list[Row], list[int]]:
    """Return the rows without 3dROIstats's columns of file and volume, and the breaks in those.

    Another file is another run.
    """
    if [cell.lstrip("#") for cell in rows[0].cells[:2]] != _AFNI_COLUMNS:
        return rows, []
    files = [row.cells[0] for row in rows[1:]]
    volumes = np.array([int(re.sub(r"\D.*", "", row.cells[1]) or 0) for row in rows[1:]])
    run_starts = [index for index in range(1, len(files)) if files[index] != files[index - 1]]
    breaks = run_starts + _find_skips(volumes)
    return [Row(row.line_number, row.cells[2:]) for row in rows], breaks


def _find_time_unit(time_name: re.Match[str]) -> str | None:
    """Return the unit that the name of a column of times states, if it states one."""
    if time_name["unit"]:
        return _UNITS.get(time_name["unit"].lower(), "s")
    return "s" if time_name.string.lower() == "seconds" else None


def _find_bookkeeping(
    data: Array, names: Sequence[str], channels: Sequence[str] = ()
) -> tuple[list[int], Clock | None, list[int]]:
    """Return the columns that tell the time or count, the clock among them, and their breaks."""
    columns = []
    clock = None
    breaks: list[int] = []
    for column, values in enumerate(data.T):
        name = names[column] if names else "?"
        if names and is_region(name, values, channels):
            continue
        time_name = TIME_NAME.fullmatch(name)
        is_counting = is_counter(values)
        is_index = (
            column == 0
            and not names
            and len(values) >= _MIN_INDEX_LENGTH
            and is_header(values, data[:, -1])
        )
        # An empty name stands for an index only in the first column.
        has_counter_name = COUNTER_NAME.fullmatch(name) and (name or column == 0)
        if not (time_name or is_counting or is_index or has_counter_name):
            continue
        columns.append(column)
        if time_name and clock is None:
            step, jumps = measure_ticks(values)
            clock = Clock(step, _find_time_unit(time_name))
            breaks += jumps
        elif is_counting or is_index:
            breaks += _find_skips(values)
    return columns, clock, breaks


def _read_openbci(text: str) -> Contents:
    """Read OpenBCI's text format.

    Its clocks tell when packets arrived, so the rate is the header's, and gaps the index's.
    """
    (header, *rows), _ = split_table(text)
    stated_rate = re.search(r"(?m)^%Sample Rate = ([\d.]+)", text)
    exg_columns = [column for column, name in enumerate(header.cells) if name.startswith("EXG")]
    cells = [[row.cells[column] for column in (0, *exg_columns)] for row in rows]
    sample_index, *signals = np.array(cells, float).T
    names = [header.cells[column] for column in exg_columns]
    breaks = [(0, sample) for sample in _find_skips(sample_index)]
    rate = float(stated_rate[1]) if stated_rate else None
    return Contents([np.array(signals)], rate, names, breaks=breaks)


def _require_times(text: str) -> None:
    """Ask for a sampling rate before a long table is parsed, unless it seems to have times.

    Only a column or row of times could give a rate, and the first lines show if there is any.
    """
    lines = text.split("\n")
    comment_count = sum(bool(COMMENT.match(line)) for line in lines)
    preview = "\n".join(lines[: _PREVIEW_LINES + comment_count])
    text_cells = set(re.findall(r"[^\W\d][^\t,;|\n\"]*", preview))
    words = {word.strip() for cell in text_cells for word in (cell, *cell.split())}
    if not (any(map(TIME_NAME.fullmatch, words)) or re.search(r"\d\d:\d\d:", preview)):
        settle_rate(None, None, None, 0)  # With no source of a rate, this raises.


def read_workbook_as_text(path: Path) -> str:
    """Return the one sheet of an Excel workbook that holds a table, as tab-separated text."""
    import pandas as pd

    sheets = pd.read_excel(path, None, header=None, dtype=object, na_filter=False)
    tables = [table for table in sheets.values() if len(table) >= _MIN_SHEET_ROWS]
    if len(tables) != 1:
        raise InputError(f"It has tables in {len(tables)} sheets. Save each recording alone.")
    return tables[0].to_csv(sep="\t", header=False, index=False, lineterminator="\n")


def _require_numbers(rows: Sequence[Row], parsed: Sequence[ParsedRow], first_column: int) -> None:
    """Refuse any cell from `first_column` on that is neither a number nor a missing value."""
    for row, numbers in zip(rows, parsed, strict=True):
        if None in numbers[first_column:]:
            column = numbers.index(None, first_column)
            raise InputError(
                f"Line {row.line_number} holds {row.cells[column]!r}, which is not a number. "
                "Correct it, write NaN for a missing value, or delete its column."
            )


def _require_plain_commas(rows: Sequence[Row]) -> None:
    """Refuse 1,002 beside 998, unless another cell shows that the comma marks decimals.

    Where every cell of a column has the comma, its meaning changes only the column's scale.
    """
    if all(_LIKE_THOUSANDS.fullmatch(cell) for row in rows for cell in row.cells if "," in cell):
        for cells in zip(*(row.cells for row in rows), strict=True):
            if any("," in cell for cell in cells) and any(map(str.isdigit, cells)):
                parse_number_column(cells)


def _refuse_by_names(corner: list[str], names: list[str], signals: Array, request: Request) -> None:
    """Refuse a spectrum or a table of confounds. F may be a region, and no frequency."""
    telling = [
        "" if name.lower() == "f" and is_region(name, values) else name
        for name, values in zip(names, signals, strict=False)
    ]
    refuse_by_names([*corner, *telling], has_chosen_channels=bool(request.channels))


def _read_numbered_rows(data: Array, may_be_index: bool) -> Contents:
    """Read a row for each region, which starts with its number.

    Where they `may_be_index`, numbers that only count the rows name no regions.
    """
    numbers = data[:, 0].astype(int)
    is_index = may_be_index and numbers[0] <= 1 and (np.diff(numbers) == 1).all()
    return Contents(
        [data[:, 1:]],
        channels=None if is_index else list(map(str, numbers)),
        notes=[f"the first column was taken as {'an index' if is_index else 'region numbers'}"],
    )


def _read_named_rows(data: Array, row_names: list[str], times: Array, times_name: str) -> Contents:
    """Read a table with a named row for each region. Its header's numbers may be the `times`."""
    if not is_counter(times):
        return Contents([data], channels=row_names)
    _, clock, jumps = _find_bookkeeping(times[:, None], [times_name])
    return Contents([data], channels=row_names, clock=clock, breaks=[(0, jump) for jump in jumps])


def _read_columns(
    data: Array,
    names: list[str],
    layout: Layout,
    breaks: list[int],
    request: Request,
    may_have_index: bool,
) -> Contents:
    """Read a table whose rows have no names of regions, and infer which way time runs in it."""
    bookkeeping, clock, jumps = _find_bookkeeping(data, names, request.channels)
    notes = []
    if bookkeeping:
        if names:
            columns = quote_names(names[column] or "the first" for column in bookkeeping)
        else:
            columns = quote_names(column + 1 for column in bookkeeping)
        notes.append(f"these columns were taken as time or an index: {columns}")
    signals = np.delete(data, bookkeeping, axis=1)
    if names:
        names = np.delete(names, bookkeeping).tolist()

    axes = request.axes or (("sample", "channel") if clock or layout.has_named_columns else None)
    rate = request.rate or (1 / clock.step if clock else None)
    (segment,), axis_notes = arrange_segments(signals, axes, rate=rate)
    if segment.strides == signals.strides:  # It was not transposed, so the rows are the regions.
        if are_region_numbers(data[:, 0], data[:, 1:]):
            contents = _read_numbered_rows(data, may_have_index)
            return contents.add_notes(*axis_notes)
        return Contents([segment], notes=notes + axis_notes)
    names = [name or f"#{number}" for number, name in enumerate(names, start=1)]
    return Contents(
        [segment],
        channels=names or None,
        clock=clock,
        breaks=[(0, sample) for sample in breaks + jumps],
        notes=notes + axis_notes,
    )


def read_delimited(text: str, request: Request, *, may_have_index: bool = True) -> Contents:
    """Read a table of time series, and infer its delimiter, labels, times and orientation.

    Unless it `may_have_index`, rows that are numbered 1, 2, 3 are the regions of those names.
    """
    if text.startswith("%OpenBCI"):
        return _read_openbci(text)
    if request.rate is None:
        _require_times(text)
    rows, decimal_comma = split_table(text)
    _convert_dates_to_seconds(rows)
    rows, breaks = _drop_afni_columns(rows)
    parsed = [parse_row(row.cells, decimal_comma) for row in rows]
    (rows, parsed), labels = separate_labels(Table(rows, parsed), request)

    layout = infer_layout(rows, parsed)
    header = rows[0].cells if layout.has_header else []
    first_row = 1 if layout.has_header else 0
    first_column = 1 if layout.has_row_names else 0
    _require_numbers(rows[first_row:], parsed[first_row:], first_column)
    data = np.array([numbers[first_column:] for numbers in parsed[first_row:]], dtype=float)
    if decimal_comma and "," in text:
        _require_plain_commas(rows[first_row:])
    refuse_a_matrix(data)
    names = header[first_column:]
    _refuse_by_names(header[:first_column], names, data.T, request)

    if layout.has_row_names and not layout.has_named_columns:
        row_names = [row.cells[0] for row in rows[first_row:]]
        are_chosen = any(matches_any(name, request.channels) for name in row_names)
        if are_chosen or not all(map(MADE_UP_NAME.fullmatch, row_names)):
            _refuse_by_names([], row_names, data, request)
            times = np.array(parsed[0][1:] if layout.has_header else [], dtype=float)
            contents = _read_named_rows(data, row_names, times, times_name=rows[0].cells[0])
            return replace(contents, unread=labels.reasons)
    contents = _read_columns(data, names, layout, breaks + labels.breaks, request, may_have_index)
    return replace(contents, unread=labels.reasons)

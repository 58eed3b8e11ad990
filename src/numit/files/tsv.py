"""Tables as tab-separated text, in which names stay text.

A spreadsheet would run text that starts like a formula, so such text is written behind an
apostrophe, which the readers here take off again.
"""

import csv
import re
from collections.abc import Iterable, Mapping
from io import BytesIO, StringIO
from itertools import chain, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from numit.files.atomic import PathLike, write_text

if TYPE_CHECKING:
    import pandas as pd

Columns = Mapping[str, Any]

# Columns that hold names, even when those look like numbers or like "NA".
TEXT_COLUMNS = (
    "group subject condition regions_x regions_y path name url checksum sha256 "
    "dropped_channels dropped_epochs stars note region_x region_y digest outlier failed_controls "
    "reference_group reference_condition note_kinds compared_group "
    "channel region regions network network_x network_y space caution outcome conditions left_out "
    "paper_value unshared_channels reading direction least_control omitted_controls "
    "changes variant exclude_subjects"
).split()

_FORMULA = re.compile(r"(?![+-]?[\d.]+$)'*\s*[=+\-@]")


def _format_cell(value: Any, delimiter: str) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value)  # NaN is an empty cell.
    text = "'" + value if _FORMULA.match(value) else value
    needs_quotes = delimiter in text or '"' in text or "\n" in text or "\r" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _remove_guard(text: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _format_column(column: Any, digits: int | None, delimiter: str) -> Iterable[str]:
    if isinstance(column, np.ndarray) and column.dtype.kind in "fi":
        spec = f".{digits}" if digits and column.dtype.kind == "f" else ""
        cells = map(format, column.tolist(), repeat(spec))
        if np.isnan(column).any():
            return ["" if cell == "nan" else cell for cell in cells]
        return cells
    values = column if isinstance(column, list) else np.asarray(column, dtype=object).tolist()
    # Names recur, so each is formatted only once.
    names = {
        value: _format_cell(value, delimiter) for value in set(values) if isinstance(value, str)
    }
    return [names.get(value) or _format_cell(value, delimiter) for value in values]


def format_table(
    table: "Columns | pd.DataFrame", delimiter: str = "\t", digits: int | None = None
) -> str:
    """Return a table as text. Arrays of numbers keep every digit, or so many `digits`."""
    # Joining takes a third of the time that the csv module does.
    rows = zip(*(_format_column(table[name], digits, delimiter) for name in table), strict=True)
    header = [_format_cell(name, delimiter) for name in table]
    lines = map(delimiter.join, chain([header], rows))
    return "".join([(line or '""') + "\n" for line in lines])


def write_tsv(path: PathLike, table: "Columns | pd.DataFrame", delimiter: str = "\t") -> None:
    """Write a table, with every digit of its numbers."""
    write_text(path, format_table(table, delimiter))


def collect_columns(rows: Iterable[Mapping[str, Any]]) -> Columns:
    """Turn rows into columns, which are those of the first row."""
    rows = list(rows)
    return {name: [row[name] for row in rows] for name in rows[0]}


def read_text(path: PathLike) -> str:
    """Read a table's text, with any line ends inside its names as they are."""
    return Path(path).read_bytes().decode("utf-8")


def parse_columns(text: str) -> dict[str, list[str]]:
    """Return every column as text, without the cost of importing pandas."""
    columns = {}
    for name, *cells in zip(*csv.reader(StringIO(text, newline=""), delimiter="\t"), strict=True):
        is_guarded = name in TEXT_COLUMNS and "'" in "".join(cells)
        columns[name] = list(map(_remove_guard, cells)) if is_guarded else cells
    return columns


def parse_rows(text: str) -> list[dict[str, str]]:
    """Return each row as text, by column."""
    columns = parse_columns(text)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def parse_table(text: str) -> "pd.DataFrame":
    """Return a DataFrame in which names stay text, and only an empty number is NaN."""
    import pandas as pd

    names = text[: text.find("\n")].rstrip("\r").split("\t")
    text_names = [name for name in names if name in TEXT_COLUMNS]
    table = pd.read_csv(
        BytesIO(text.encode()),
        sep="\t",
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in text_names},
    )
    if "'" in text:
        for name in text_names:
            table[name] = table[name].map(_remove_guard)
    return table


def parse_tables(*texts: str) -> "pd.DataFrame":
    """Return several tables as one."""
    import pandas as pd

    return pd.concat(map(parse_table, texts), ignore_index=True)


def read_columns(path: PathLike) -> dict[str, list[str]]:
    """Read each column as text."""
    return parse_columns(read_text(path))


def read_rows(path: PathLike) -> list[dict[str, str]]:
    """Read each row as text, by column."""
    return parse_rows(read_text(path))


def read_table(path: PathLike) -> "pd.DataFrame":
    r"""Read a table that numit wrote, with names such as 007 and NA exactly as they were typed.

    Parameters
    ----------
    path : str or path
        A tab-separated table among the results.

    Returns
    -------
    pandas.DataFrame
        Columns of names, such as group, subject and condition, are text. In the others, only an
        empty cell is NaN.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numit
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "means.tsv")
    ...     _ = path.write_text("subject\ttmi\n007\t1.5\nNA\t\n")
    ...     table = numit.read_table(path)
    >>> table
      subject  tmi
    0     007  1.5
    1      NA  NaN
    """
    return parse_table(read_text(path))


def read_tables(*paths: PathLike) -> "pd.DataFrame":
    """Read several tables as one."""
    return parse_tables(*map(read_text, paths))

"""Recordings listed in a sheet, however it was saved."""

import re
import unicodedata
from pathlib import Path

from numit.cohort.entries import ONLY_GROUP, Entry
from numit.errors import InputError, about, listed
from numit.files.sheets import Rows, as_headings, readings
from numit.files.text import trimmed

_REQUIRED = ("subject", "condition", "path")
_COLUMNS = ("group", *_REQUIRED)


def _table(path: Path, code_page: str | None) -> tuple[Rows, int]:
    """The rows, and the position of the header among them."""
    tables: list[tuple[Rows, int]] = []
    nearest: list[str] = []
    for rows in readings(path, code_page):
        for position, headings in enumerate(map(as_headings, rows)):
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
        headings = as_headings(rows[top])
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
        if not any(cells.values()) or as_headings(row) == headings:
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

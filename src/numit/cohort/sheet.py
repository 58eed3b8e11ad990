"""Recordings listed in a sheet, however it was saved."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from numit.cohort.entries import ONLY_CONDITION, ONLY_GROUP, Entry
from numit.errors import InputError, InputWarning, about, listed
from numit.files.sheets import typed_rows
from numit.files.sources import main_file

_REQUIRED = ("subject", "path")
_BESIDE = ("head", "hypnogram")
_MAY_BE_EMPTY = ("run", "file_part", *_BESIDE)


def _located(typed: str, folder: Path) -> Path:
    """The file that is meant, also where another system wrote the separators or the accents."""
    typed = re.sub(r'^"(.*)"$', r"\1", typed)
    portable = typed.replace("\\", "/")
    spellings = [typed, portable, *(unicodedata.normalize(f, portable) for f in ("NFC", "NFD"))]
    paths = [folder / Path(spelling).expanduser() for spelling in spellings]
    return next((path for path in paths if path.exists()), paths[0])


def read_sheet(
    path: Path, covariates: Sequence[str], code_page: str | None, problems: list[str]
) -> list[Entry]:
    """The recordings in a CSV, TSV or xlsx sheet. Faulty rows are added to `problems`."""
    misnamed = ("groups", "grp", "group_id")
    with about(path):
        optional = ("group", "condition", *_MAY_BE_EMPTY, *misnamed, "part")
        rows = typed_rows(path, (*_REQUIRED, *covariates), optional, code_page)
        for name in misnamed:
            if rows and name in rows[0][1] and "group" not in rows[0][1]:
                raise InputError(f"The column {name!r} would be ignored. Name it 'group'.")
    if rows and "part" in rows[0][1] and "file_part" not in rows[0][1]:
        message = f"{path}: the column 'part' is ignored. To pick from a file, name it 'file_part'."
        warnings.warn(message, InputWarning, stacklevel=2)
    entries, unfilled = [], dict[str, list[int]]()
    for number, cells in rows:
        origin = f"{path}, row {number}"
        names = (name for name in ("group", "subject", "condition", "path") if name in cells)
        if empty := [name for name in names if not cells[name]]:
            unfilled.setdefault(listed(empty), []).append(number)
            continue
        part = cells.get("file_part") or None
        if part and re.search(r"[{(\[][^})\]]*$", part):
            problems.append(f"{origin}: `file_part` {part!r} ends at a comma. Put it in quotes.")
            continue
        entries.append(
            Entry(
                cells.get("group", ONLY_GROUP),
                cells["subject"],
                cells.get("condition", ONLY_CONDITION),
                _located(cells["path"], path.parent),
                origin,
                cells.get("run", ""),
                part,
                {name: cells[name] for name in covariates},
                *(_located(cells[n], path.parent) if cells.get(n) else None for n in _BESIDE),
            )
        )
    for columns, (first, *others) in unfilled.items():
        more = f" So it is in row {listed(others)}.".replace("'", "") * bool(others)
        problems.append(
            f"{path}, row {first}: {columns} is empty. Fill it in, or remove the row.{more}"
        )
    if not rows:
        problems.append(f"{path} lists no recordings. Add a row for each.")
    return entries


def missing_files(entries: Iterable[Entry]) -> list[str]:
    return [
        f"{entry.origin}: there is no file {entry.path}. Paths are relative to the sheet's folder."
        for entry in entries
        if not entry.path.exists()
    ]


def unlisted_beside(listed_files: Collection[Path], sheet: Path) -> list[Path]:
    """Files of the same formats in the same folders, which may have come after the sheet."""
    kinds = {(path.parent, path.suffix) for path in listed_files}
    known = {path.resolve() for path in (*listed_files, sheet)}
    return sorted(
        path
        for folder, suffix in kinds
        for path in folder.glob(f"[!.]*{suffix}")
        if main_file(path) == path and path.resolve() not in known
    )

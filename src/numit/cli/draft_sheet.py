"""The sheet that `numit init` drafts, and what it tells the user about its guesses."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from numit.cohort.cells import list_cells
from numit.cohort.guess import UNDECIDED, guess_roles
from numit.cohort.side_files import HYPNOGRAMS
from numit.cohort.survey import describe_left_out, extract_relative_stem, find_likely_recordings
from numit.errors import InputError, quote_names
from numit.files.sheets import read_sheet_rows
from numit.files.tsv import collect_columns, write_tsv

Row = dict[str, str]

_ROLES = ("group", "subject", "condition", "run")
_SLEEP = (
    "To compare sleep stages, remove the column `condition`. Then set `hypnograms` to a pattern "
    "such as scans/{subject}_stages.txt, and `conditions` to the stages."
)
_PAIRED = (
    "A subject is one person in all conditions. Different people need different names, "
    "or the tests are wrongly paired."
)


def _draft_rows(files: Sequence[Path], roles: Mapping[str, Sequence[str]]) -> list[Row]:
    """Make a row for each file, or for each of its cells if the names do not tell people apart."""
    columns = {"subject", *roles}
    if not columns & {"condition", "group"}:
        columns.add("condition")
    is_by_person = UNDECIDED in roles or any(map(str.isdigit, "".join(roles.get("subject", ()))))

    rows = []
    for index, path in enumerate(files):
        row = {role: roles[role][index] if role in roles else "" for role in _ROLES}
        row = {role: name for role, name in row.items() if role in columns}
        row["path"] = str(path)
        parts = [] if is_by_person else list_cells(path, with_rows=not row["subject"])
        if len(parts) > 1:
            rows += [row | {"subject": "", "file_part": part} for part in parts]
        else:
            rows.append(row)
    if any("file_part" in row for row in rows):
        return [row | {"file_part": row.get("file_part", "")} for row in rows]
    return rows


def _list_names(rows: Sequence[Row]) -> dict[str, list[str]]:
    """Return the filled cells of each role that has any."""
    names = {role: [row[role] for row in rows if row.get(role)] for role in _ROLES}
    return {role: cells for role, cells in names.items() if cells}


def _describe_guesses(rows: Sequence[Row], undecided: Sequence[str]) -> list[str]:
    """Say what was guessed, and what is left for the user to fill in."""
    guessed = _list_names(rows)
    lines = [
        f"Guessed as {role}s: {quote_names(dict.fromkeys(names), 6)}"
        for role, names in guessed.items()
    ]
    if "condition" in guessed:
        lines.append(_PAIRED)
    if undecided:
        lines.append(
            f"The names do not show whether {quote_names(dict.fromkeys(undecided), 6)} are "
            "people, groups of people or conditions, so the subjects are left to you."
        )
    if split_files := [Path(row["path"]).name for row in rows if row.get("file_part")]:
        lines.append(
            "The sheet has a row for each MATLAB cell of "
            f"{quote_names(dict.fromkeys(split_files), 4)} that holds signals. If the cells are "
            "the epochs of one recording, keep one row and empty its `file_part`."
        )
    incomplete = [
        Path(row["path"]).name for row in rows if any(row.get(role) == "" for role in _ROLES)
    ]
    if incomplete:
        names = quote_names(dict.fromkeys(incomplete), 4)
        lines.append(f"Fill in the empty cells, or remove the rows, of {names}.")
    if guessed:
        lines.append("Correct any guess that is wrong.")
    return lines


def _is_sheet(path: Path) -> bool:
    """Tell whether a file is a sheet of recordings."""
    if path.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        return False
    try:
        return bool(read_sheet_rows(path, ["subject", "path"], []))
    except (InputError, OSError):
        return False


def draft_sheet(source: Path, sheet: Path) -> dict[str, list[str]]:
    """List the recordings of a folder or a MATLAB file in a new sheet, and return the guesses."""
    if sheet.exists():
        raise InputError(f"{sheet} exists already. Give it as --recordings, or remove it.")
    if source.is_dir():
        files, left_out = find_likely_recordings(source)
        roles = guess_roles([extract_relative_stem(source, path) for path in files])
    else:
        files, left_out, roles = [source], {}, {}
    rows = _draft_rows(files, roles)
    if not source.is_absolute():
        for row in rows:
            row["path"] = os.path.relpath(row["path"], sheet.parent)
    write_tsv(sheet, collect_columns(rows), ",")

    print(f"Wrote {sheet}, with a row for each of {len(rows)} recordings.")
    undecided = list(filter(None, roles.get(UNDECIDED, ())))
    for line in (*describe_left_out(left_out), *_describe_guesses(rows, undecided)):
        print(f"  {line}")
    if HYPNOGRAMS in left_out:
        print(f"  {_SLEEP}")
    top_files = (path for paths in left_out.values() for path in paths if path.parent == source)
    if found_sheet := next(filter(_is_sheet, top_files), None):
        print(f"  {found_sheet} is a sheet already. To use it, set `recordings` to that.")
    return _list_names(rows)

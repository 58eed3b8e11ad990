"""The columns of a sheet: their numbers and names, their likely faults, and the unused ones."""

import re
from collections.abc import Iterable, Sequence

from numit.cohort.entries import Entry
from numit.errors import prefix_errors, quote_names, warn_user
from numit.files.numbers import parse_number_column
from numit.files.sheets import Sheet
from numit.files.text import compose_accents, parse_number

_MISSING = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null"}
# What surveys and cohorts write for no answer, such as -9, 99, 888, 998, 999.9 and -9999.
_CODE = re.compile(r"-[789]|-77|-88|-?(99+(\.9+)?|99+[678]|777+|888+)")
# Each of these is as often a true value, so it has to lie farther from the others.
_WEAK_CODES = (-1, 0, 9)
_FEWEST_OTHERS_FOR_WEAK_CODE = 3
_LARGEST_WEAK_CODE_SHARE = 0.25
_HARMLESS_HEADING = re.compile(r"notes?|comments?|remarks?|description|unnamed: ?\d+", re.I)


def _find_missing_codes(numbers: Sequence[float]) -> list[float]:
    """Return the usual codes for a missing value that lie apart from the other numbers."""
    candidates = {number for number in numbers if _CODE.fullmatch(f"{number:.15g}")}
    codes = []
    for code in sorted(candidates):
        others = set(numbers) - candidates or set(numbers) - {code}
        if not others:
            continue
        margin = (max(others) - min(others)) / 2
        is_above = code > 0 and code > max(others) + margin
        is_below = code < 0 and (min(others) >= 0 or code < min(others) - margin)
        if is_above or is_below:
            codes.append(code)
    for code in _WEAK_CODES:
        others = set(numbers) - {code, *codes}
        is_rare = 0 < numbers.count(code) <= _LARGEST_WEAK_CODE_SHARE * len(numbers)
        if is_rare and len(others) >= _FEWEST_OTHERS_FOR_WEAK_CODE:
            distance = code - max(others) if code > 0 else min(others) - code
            if distance >= max(others) - min(others):
                codes.append(code)
    return codes


def _report_missing_codes(
    entries: Sequence[Entry], numbers: Sequence[float | None], column: str
) -> None:
    """Warn of each likely code for a missing value among the entries' numbers."""
    for code in _find_missing_codes([number for number in numbers if number is not None]):
        rows = zip(entries, numbers, strict=True)
        subjects = dict.fromkeys(entry.subject for entry, number in rows if number == code)
        warn_user(
            f"The column {column!r} is {code:.15g} for {quote_names(subjects)}, which looks like "
            "a code for a missing value. It was used as a number. If it means missing, empty "
            "those cells."
        )


def describe_unread_columns(headings: Iterable[str], table_name: str) -> list[str]:
    """Return a note on these columns, which the study does not use, unless they are comments."""
    unused = [name for name in headings if not _HARMLESS_HEADING.fullmatch(name)]
    if not unused:
        return []
    names = quote_names(unused, len(unused))
    return [f"The study does not use these columns of {table_name}: {names}."]


def report_unread_cells(sheet: Sheet, file_name: str, notes: list[str]) -> None:
    """Note the columns that the study does not use, and warn of cells beyond the header."""
    notes += describe_unread_columns(sheet.unread_columns, file_name)
    if sheet.overlong_rows:
        warn_user(
            f"{file_name}: {len(sheet.overlong_rows)} row(s), from row {sheet.overlong_rows[0]} "
            "on, have more cells than the header, and the extra cells were not read. If a comma "
            "split a value such as 2,5, put it in quotes. Otherwise give the column a heading."
        )


def warn_if_groups_are_coded(entries: Sequence[Entry], column: str) -> None:
    """Warn of a numbered group that may only hold the subjects whose group is unknown."""
    _report_missing_codes(entries, [parse_number(entry.group) for entry in entries], column)


def read_column(entries: Sequence[Entry], column: str) -> list[float | str | None]:
    """Read each entry's cell as a number or a name, or as None if it is empty, n/a or the like."""
    texts = [entry.covariates[column] for entry in entries]
    with prefix_errors(f"The column {column!r}"):
        numbers = parse_number_column(texts)
    _report_missing_codes(entries, numbers, column)
    values: list[float | str | None] = []
    for text, number in zip(texts, numbers, strict=True):
        is_name = number is None and text.lower() not in _MISSING
        values.append(compose_accents(text) if is_name else number)
    return values

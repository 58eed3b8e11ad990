"""A first sheet for a folder of recordings, from what varies in their names."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from numit.errors import InputError
from numit.files.sources import find_main_file
from numit.recordings.readers.formats import KNOWN_ENDINGS, TABLES, get_format_suffix

_RUN = re.compile(r"(?i)run\W?\d+")
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)(?!\d)")
# Nobody is one of these in one recording and not in the next.
_GROUP_WORDS = {"patient", "patients", "pat", "case", "cases", "controls", "healthy", "hc"}
# In the order in which they would be meant, were there several.
_BASELINES = (
    "placebo pla pcb sham saline baseline control controls ctrl hc awake wake rest pre".split()
)
_FOLDER_FORMATS = (".ds", ".mff")
# Three ways to split a name. Where they find as many parts that vary, the first wins.
_SEPARATORS = ("/_ ", r"/_ .\-", "/")

# One part of the names, for each file.
Column = tuple[str, ...]


def _find_readable_files(folder: Path) -> Iterator[Path]:
    """Yield the recordings and tables below a folder, but no hidden files and no results."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name == "results":
            continue
        if path.is_dir() and get_format_suffix(path) not in _FOLDER_FORMATS:
            yield from _find_readable_files(path)
        elif get_format_suffix(path) in KNOWN_ENDINGS and find_main_file(path) == path:
            yield path


def extract_relative_stem(folder: Path, path: Path) -> str:
    """Return the path from `folder`, without its extension or the ending that MNE asks for."""
    relative = path.relative_to(folder).as_posix()
    stem = relative.removesuffix(".gz").rpartition(".")[0]
    return re.sub(r"-(epo|raw)$", "", stem)


def _extract_form(name: str) -> str:
    """Return a name's form: its separators, apart from those within a date."""
    return re.sub(r"[^/_ .-]", "", _DATE.sub("", name))


def _find_commonest_form(names: Iterable[str]) -> str:
    form, _ = Counter(map(_extract_form, names)).most_common(1)[0]
    return form


def find_likely_recordings(folder: Path) -> tuple[list[Path], list[Path]]:
    """Find the files of the commonest format, with any named like them, and then the others."""
    stems = {path: extract_relative_stem(folder, path) for path in _find_readable_files(folder)}
    if not stems:
        raise InputError(f"There are no recordings in {folder}, in a format that numit reads.")
    counts = Counter(map(get_format_suffix, stems))
    # Where they are as many, the tables describe the recordings.
    usual_ending = max(counts, key=lambda ending: (counts[ending], ending not in TABLES))
    usual_stems = {stem for path, stem in stems.items() if get_format_suffix(path) == usual_ending}
    usual_form = _find_commonest_form(sorted(usual_stems))

    recordings, others = [], []
    for path, stem in stems.items():
        ending = get_format_suffix(path)
        is_named_alike = stem not in usual_stems and _extract_form(stem) == usual_form
        if ending == usual_ending or (ending not in TABLES and is_named_alike):
            recordings.append(path)
        else:
            others.append(path)
    return recordings, others


def _is_determined(column: Column, by: Column) -> bool:
    """Tell whether files that agree in `by` always agree in `column`."""
    return len(set(zip(by, column, strict=True))) == len(set(by))


def _find_varying_columns(names: Sequence[str], separators: str) -> list[Column]:
    """Return the parts that differ between the names, but none that only repeats another."""
    split_names = [re.split(f"[{separators}]+", name) for name in names]
    if len(set(map(len, split_names))) != 1:
        return []
    columns: list[Column] = []
    for column in zip(*split_names, strict=True):
        is_repeat = any(
            _is_determined(column, by=earlier) and _is_determined(earlier, by=column)
            for earlier in columns
        )
        if len(set(column)) > 1 and not is_repeat:
            columns.append(column)
    return columns


def _join_columns(columns: Sequence[Column]) -> Column:
    return tuple("_".join(parts) for parts in zip(*columns, strict=True))


def _drop_dates(names: Sequence[str]) -> list[str]:
    """Take the dates out of the names, or make each one part if files differ in nothing else.

    Only then can a date be a subject or a condition.
    """
    undated = [_DATE.sub("", name) for name in names]
    if len(set(undated)) < len(set(names)):
        return [_DATE.sub(r"\1\2\3", name) for name in names]
    return undated


def _rank_as_subject(column: Column) -> tuple[bool, int]:
    """Rank a column as the subjects' names: first by being numbered, then by its many values."""
    n_values = len(set(column))
    has_digits = any(map(str.isdigit, "".join(column)))
    return has_digits and n_values > 2, n_values


def _assign_roles(names: Sequence[str]) -> dict[str, Column]:
    """Give each varying part its role, in names that can all be split in one way."""
    splits = (_find_varying_columns(names, separators) for separators in _SEPARATORS)
    varying = max(splits, key=len)
    runs = [column for column in varying if all(map(_RUN.fullmatch, column))]
    columns = [column for column in varying if column not in runs]
    if not columns:
        return {}
    subject = max(columns, key=_rank_as_subject)

    roles: dict[str, list[Column]] = {"group": [], "subject": [], "condition": [], "run": runs}
    group_words = []
    for column in columns:
        if column is subject:
            roles["subject"].append(column)
        elif _is_determined(column, by=subject):
            # What a subject keeps is a group, or more of the subject's name if it is a number.
            is_number = "".join(column).isdigit()
            roles["subject" if is_number else "group"].append(column)
        elif _GROUP_WORDS & set(map(str.casefold, column)):
            # Patient 1 and control 1 are two people, so the kind is part of their names.
            roles["subject"].append(column)
            group_words.append(column)
        else:
            roles["condition"].append(column)
    roles["group"] += group_words
    return {role: _join_columns(parts) for role, parts in roles.items() if parts}


def guess_roles(names: Sequence[str]) -> dict[str, Column]:
    """Guess each file's `subject`, and any `group`, `condition` and `run`. Empty if nothing fits.

    Where the names cannot all be read in one way, the few of another form get empty cells.
    """
    names = _drop_dates(names)
    usual_form = _find_commonest_form(names)
    usual_names = [name for name in names if _extract_form(name) == usual_form]

    read_names = names
    roles = _assign_roles(names)
    if 2 * len(usual_names) > len(names):
        usual_roles = _assign_roles(usual_names)
        if len(usual_roles) > len(roles):
            read_names, roles = usual_names, usual_roles

    columns = {}
    for role, column in roles.items():
        cell_by_name = dict(zip(read_names, column, strict=True))
        columns[role] = tuple(cell_by_name.get(name, "") for name in names)
    return columns


def guess_baseline(names: Sequence[str]) -> str | None:
    """Guess the baseline by the names' last words. Of several alike, the commonest wins."""
    rarest_first = sorted(dict.fromkeys(names), key=names.count)
    by_last_word = {name.casefold().rpartition("-")[2]: name for name in rarest_first}
    return next((by_last_word[word] for word in _BASELINES if word in by_last_word), None)

"""A first sheet for a folder of recordings, from what varies in their names."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from numit.errors import InputError
from numit.files.sources import main_file
from numit.recordings.readers.formats import KNOWN_ENDINGS, TABLES, suffix_of

_RUN = re.compile(r"(?i)run\W?\d+")
# In the order in which they would be meant, were there several.
_BASELINES = (
    "placebo pla pcb sham saline baseline control controls ctrl hc awake wake rest pre".split()
)

Column = tuple[str, ...]


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name == "results":
            continue
        if path.is_dir() and suffix_of(path) not in (".ds", ".mff"):
            yield from _files(path)
        elif suffix_of(path) in KNOWN_ENDINGS and main_file(path) == path:
            yield path


def stem_in(folder: Path, path: Path) -> str:
    return path.relative_to(folder).as_posix().removesuffix(".gz").rpartition(".")[0]


def recordings_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files of the commonest format and form of name, and the others."""
    if not (files := list(_files(folder))):
        raise InputError(f"There are no recordings in {folder}, in a format that numit reads.")
    endings = Counter(map(suffix_of, files))
    # Where they are as many, the tables describe the recordings.
    usual = max(endings, key=lambda own: (endings[own], own not in TABLES))
    forms = {p: re.sub(r"[^/_ .-]", "", stem_in(folder, p)) for p in files if suffix_of(p) == usual}
    ((form, count),) = Counter(forms.values()).most_common(1)
    kept = {path: None for path, own in forms.items() if own == form or count < 0.9 * len(forms)}
    return list(kept), [path for path in files if path not in kept]


def _decides(first: Column, second: Column) -> bool:
    return len(set(zip(first, second, strict=True))) == len(set(first))


def _varying(names: Sequence[str], separators: str) -> list[Column]:
    """The parts that differ between the names, but none that only repeats another."""
    parts = [re.split(f"[{separators}]+", name) for name in names]
    columns: list[Column] = []
    for column in zip(*parts, strict=True) if len(set(map(len, parts))) == 1 else ():
        if len(set(column)) > 1 and not any(
            _decides(c, column) and _decides(column, c) for c in columns
        ):
            columns.append(column)
    return columns


def _joined(columns: Sequence[Column]) -> Column:
    return tuple(map("_".join, zip(*columns, strict=True)))


def roles_in(names: Sequence[str]) -> dict[str, Column]:
    """Each file's `subject`, and any `group`, `condition` and `run`. Empty if nothing fits."""
    readings = (_varying(names, separators) for separators in ("/_ ", r"/_ .\-", "/"))
    columns = max(readings, key=len)
    runs = [own for own in columns if all(map(_RUN.fullmatch, own))]
    if not (columns := [own for own in columns if own not in runs]):
        return {}
    subject = max(
        columns,
        key=lambda own: (any(map(str.isdigit, "".join(own))) and len(set(own)) > 2, len(set(own))),
    )
    others = [own for own in columns if own is not subject]
    fixed = [own for own in others if _decides(subject, own)]
    numbers = [own for own in fixed if "".join(own).isdigit()]
    roles = {
        "group": [own for own in fixed if own not in numbers],
        "subject": [own for own in columns if own is subject or own in numbers],
        "condition": [own for own in others if own not in fixed],
        "run": runs,
    }
    return {role: _joined(own) for role, own in roles.items() if own}


def likely_baseline(names: Sequence[str]) -> str | None:
    by_word = {name.casefold().rpartition("-")[2]: name for name in names}
    return next((by_word[word] for word in _BASELINES if word in by_word), None)

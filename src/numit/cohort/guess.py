"""A first sheet for a folder of recordings, from what varies in their names."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from numit.errors import InputError
from numit.files.sources import main_file
from numit.recordings.readers.formats import KNOWN_ENDINGS, TABLES, suffix_of

_RUN = re.compile(r"(?i)run\W?\d+")
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)(?!\d)")
# Nobody is one of these in one recording and not in the next.
_KINDS_OF_PEOPLE = {"patient", "patients", "pat", "case", "cases", "controls", "healthy", "hc"}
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
    """Without the ending that MNE asks for, either."""
    stem = path.relative_to(folder).as_posix().removesuffix(".gz").rpartition(".")[0]
    return re.sub(r"-(epo|raw)$", "", stem)


def _form(name: str) -> str:
    return re.sub(r"[^/_ .-]", "", _DATE.sub("", name))


def _commonest(values: Iterable[str]) -> str:
    return Counter(values).most_common(1)[0][0]


def recordings_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files of the commonest format, with any that are named like them, and the others."""
    if not (names := {path: stem_in(folder, path) for path in _files(folder)}):
        raise InputError(f"There are no recordings in {folder}, in a format that numit reads.")
    endings = Counter(map(suffix_of, names))
    # Where they are as many, the tables describe the recordings.
    ending = max(endings, key=lambda own: (endings[own], own not in TABLES))
    usual = {name for path, name in names.items() if suffix_of(path) == ending}
    form = _commonest(map(_form, sorted(usual)))
    kept = {
        path: None
        for path, name in names.items()
        if suffix_of(path) == ending
        or (suffix_of(path) not in TABLES and name not in usual and _form(name) == form)
    }
    return list(kept), [path for path in names if path not in kept]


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


def _undated(names: Sequence[str]) -> list[str]:
    """A date is no subject or condition, unless nothing else tells two files apart."""
    bare = [_DATE.sub("", name) for name in names]
    is_needed = len(set(bare)) < len(set(names))
    return [_DATE.sub(r"\1\2\3", name) for name in names] if is_needed else bare


def _roles_of_like(names: Sequence[str]) -> dict[str, Column]:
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
    kinds = [o for o in others if o not in fixed and _KINDS_OF_PEOPLE & set(map(str.casefold, o))]
    roles = {
        "group": [own for own in fixed + kinds if own not in numbers],
        "subject": [own for own in columns if own is subject or own in numbers + kinds],
        "condition": [own for own in others if own not in fixed + kinds],
        "run": runs,
    }
    return {role: _joined(own) for role, own in roles.items() if own}


def roles_in(names: Sequence[str]) -> dict[str, Column]:
    """Each file's `subject`, and any `group`, `condition` and `run`. Empty if nothing fits.

    Where the names cannot all be read in one way, the few of another form get empty cells.
    """
    names = _undated(names)
    form = _commonest(map(_form, names))
    usual = [name for name in names if _form(name) == form]
    readings = [(own, _roles_of_like(own)) for own in (names, usual) if 2 * len(own) > len(names)]
    read, roles = max(readings, key=lambda reading: len(reading[1]))
    cells = {role: dict(zip(read, column, strict=True)) for role, column in roles.items()}
    return {role: tuple(own.get(name, "") for name in names) for role, own in cells.items()}


def likely_baseline(names: Sequence[str]) -> str | None:
    rarest_first = sorted(dict.fromkeys(names), key=names.count)
    by_word = {name.casefold().rpartition("-")[2]: name for name in rarest_first}
    return next((by_word[word] for word in _BASELINES if word in by_word), None)

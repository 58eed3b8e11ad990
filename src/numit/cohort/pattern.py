"""Recordings found by a pattern such as data/{subject}_{condition}.edf."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from numit.cohort.entries import ONLY_CONDITION, ONLY_GROUP, Entry
from numit.errors import InputError, require_choice

# A subject takes all that it can, so the underscore in 010203_1_LSD stays with the subject.
_FIELDS = {"group": "[^/]+?", "subject": "[^/]+", "condition": "[^/]+?", "run": "[^/]+?"}
_WILDCARDS = {"*": "[^/]*", "**/": "(?:.*/)?"}
# Without {run}, files that a * lets in are runs only if their names say so.
_RUN = re.compile(r"(?<![a-z])run[-_ ]?(\d+)", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"(\{[^{}/]*\}|\*\*/|\*)")


def _expression(pattern: str) -> re.Pattern[str]:
    expression, seen = "", set()
    for position, piece in enumerate(_PLACEHOLDER.split(pattern)):
        if position % 2 == 0:
            expression += re.escape(piece)
        elif piece in _WILDCARDS:
            expression += _WILDCARDS[piece]
        else:
            field = piece[1:-1]
            require_choice(f"field in the pattern {pattern!r},", field, _FIELDS)
            expression += f"(?P={field})" if field in seen else f"(?P<{field}>{_FIELDS[field]})"
            seen.add(field)
    if "subject" not in seen:
        raise InputError(f"The pattern {pattern!r} must hold {{subject}}.")
    return re.compile(expression)


def matching(pattern: str, names: Iterable[str], folder: Path) -> list[Entry]:
    """The entries for those `names`, relative to `folder`, that fit the pattern."""
    expression = _expression(pattern)
    found = (expression.fullmatch(name) for name in sorted(names))
    entries = [
        Entry(
            match.groupdict().get("group", ONLY_GROUP),
            match["subject"],
            match.groupdict().get("condition", ONLY_CONDITION),
            folder / match.string,
            origin=match.string,
            run=match.groupdict().get("run") or " ".join(_RUN.findall(match.string)),
        )
        for match in found
        if match
    ]
    if not entries:
        raise InputError(
            f"No file fits the pattern {folder / pattern}. Check the folder, which is relative "
            "to the working directory, and the ending of the names."
        )
    return entries


def find(pattern: str, folder: Path = Path()) -> list[Entry]:
    pattern = Path(os.path.expanduser(pattern)).as_posix()  # noqa: PTH111
    wild = "".join(
        ("**/" if piece == "**/" else "*") if position % 2 else glob.escape(piece)
        for position, piece in enumerate(_PLACEHOLDER.split(pattern))
    )
    names = glob.glob(wild, root_dir=folder, recursive=True)  # noqa: PTH207
    return matching(pattern, (Path(name).as_posix() for name in names), folder)

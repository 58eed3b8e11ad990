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
# Splitting at these leaves literal text at the even positions, and a placeholder at the odd ones.
_PLACEHOLDER = re.compile(r"(\{[^{}/]*\}|\*\*/|\*)")


def _compile_pattern(pattern: str) -> re.Pattern[str]:
    """Turn a pattern into a regular expression. A field that stands twice must read the same."""
    expression = ""
    seen = set()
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


def _make_entry(match: re.Match[str], folder: Path) -> Entry:
    name = match.string
    fields = match.groupdict()
    return Entry(
        fields.get("group", ONLY_GROUP),
        fields["subject"],
        fields.get("condition", ONLY_CONDITION),
        folder / name,
        origin=name,
        run=fields.get("run") or " ".join(_RUN.findall(name)),
    )


def match_names(pattern: str, names: Iterable[str], folder: Path) -> list[Entry]:
    """Make the entries for those `names`, relative to `folder`, that fit the pattern."""
    expression = _compile_pattern(pattern)
    matches = (expression.fullmatch(name) for name in sorted(names))
    entries = [_make_entry(match, folder) for match in matches if match]
    if not entries:
        raise InputError(
            f"No file fits the pattern {folder / pattern}. Check the folder, which is relative "
            "to the working directory, and the ending of the names."
        )
    return entries


def _convert_to_glob(pattern: str) -> str:
    """Put * for each field of a pattern, and escape its literal text."""
    wildcard_pattern = ""
    for position, piece in enumerate(_PLACEHOLDER.split(pattern)):
        if position % 2 == 0:
            wildcard_pattern += glob.escape(piece)
        else:
            wildcard_pattern += piece if piece in _WILDCARDS else "*"
    return wildcard_pattern


def find_entries(pattern: str, folder: Path = Path()) -> list[Entry]:
    """Make an entry for each file that fits the pattern, which starts at `folder`."""
    pattern = Path(os.path.expanduser(pattern)).as_posix()  # noqa: PTH111
    names = glob.glob(_convert_to_glob(pattern), root_dir=folder, recursive=True)  # noqa: PTH207
    return match_names(pattern, (Path(name).as_posix() for name in names), folder)

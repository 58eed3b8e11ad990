"""What made a file: its settings, code, software and inputs, kept in `.made/` beside it.

Snakemake goes by modification times and by its own folder, and a copy upsets both. A record
travels with its file.
"""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from numit.files.atomic import write_text
from numit.files.hashes import compute_sha256, read_file_state

VERSION = 2
ITSELF = ""  # The record's own file in `seen`, wherever it is copied to.
_END_BYTES = 8192  # Version 1 hashed this much of either end of a file.


@dataclass(frozen=True)
class Record:
    """What made one file.

    `methods`, `software` and `kept` cover every job on the way to the file, and not only the last.

    Attributes
    ----------
    recipe
        The job's `settings`, `code` and `software`.
    inputs
        The SHA-256 of each input, by its path.
    content
        The SHA-256 of the file itself.
    seen
        The state on disk in which a file had that sum, by its path or under `ITSELF`.
    methods
        A digest of each stage's method.
    software
        The versions of each package that computed.
    kept
        The changes that `--touch` passed over.
    warnings
        What the job warned the user of.
    """

    recipe: dict[str, Any]
    inputs: dict[str, str] = field(default_factory=dict)
    content: str = ""
    seen: dict[str, list[int]] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    software: dict[str, list[str]] = field(default_factory=dict)
    kept: Sequence[str] = ()
    warnings: Sequence[str] = ()
    version: int = VERSION

    def hash_content(self, path: str, name: str) -> str:
        """Return the SHA-256 of this result or of one of its inputs, which lies at `path`.

        `name` is `ITSELF` or the input's key. The file is read only if it is no longer in the
        state in which it was seen.
        """
        checksum = self.inputs.get(name, self.content)
        with suppress(FileNotFoundError):  # A temporary file lives on in its record.
            return (
                checksum if self.seen.get(name) == read_file_state(path) else compute_sha256(path)
            )
        return checksum


def locate_record(path: str) -> Path:
    """Return the path of a file's record."""
    folder, name = os.path.split(path)
    return Path(folder, ".made", f"{name}.json")


def save_record(path: str, record: Record) -> None:
    """Write the record of the file at `path`."""
    write_text(locate_record(path), json.dumps(vars(record), default=str))


def _upgrade_version_1(path: str, old: Record) -> Record:
    """Convert a record of version 1 to today's form.

    It had one hash of all code, of a file only its size and ends, and no sum of an input that
    was itself a result.
    """
    content = old.content
    with suppress(FileNotFoundError), Path(path).open("rb") as file:
        start = file.read(_END_BYTES)
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - _END_BYTES, 0))
        digest = hashlib.sha256(start + file.read()).hexdigest()[:20]
        if content == f"{size}:{digest}":
            content = compute_sha256(path)
    inputs = {name: checksum if name in old.seen else "" for name, checksum in old.inputs.items()}
    software = {name: [str(version)] for name, version in old.recipe.get("software", {}).items()}
    recipe = old.recipe | {"code": {"numit": old.recipe.get("code")}}
    return replace(old, recipe=recipe, inputs=inputs, content=content, software=software)


def load_record(path: str) -> Record | None:
    """Read a file's record. Return None if it is missing, damaged or from a later numit."""
    with suppress(OSError, ValueError, TypeError):
        record = Record(**json.loads(locate_record(path).read_bytes()))
        if record.version == VERSION:
            return record
        if record.version < VERSION:
            return _upgrade_version_1(path, record)
    return None

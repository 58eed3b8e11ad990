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
from numit.files.hashes import sha256_of, state_of

VERSION = 2
ITSELF = ""  # The record's own file in `seen`, wherever it is copied to.


@dataclass(frozen=True)
class Record:
    """`recipe` has the job's `settings`, `code` and `software`.

    `content` and `inputs` are SHA-256 sums, and `seen` the state on disk in which a file had its
    sum. The next three cover every job on the way here: a digest of each stage's method, the
    versions that computed, and the changes that `--touch` passed over.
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

    def content_now(self, path: str, name: str) -> str:
        """Of itself or of an input. It is read only if it is no longer in the state it was seen."""
        known = self.inputs.get(name, self.content)
        with suppress(FileNotFoundError):  # A temporary file lives on in its record.
            return known if self.seen.get(name) == state_of(path) else sha256_of(path)
        return known


def record_path(path: str) -> Path:
    folder, name = os.path.split(path)
    return Path(folder, ".made", f"{name}.json")


def save_record(path: str, record: Record) -> None:
    write_text(record_path(path), json.dumps(vars(record), default=str))


def _from_version_1(path: str, old: Record) -> Record:
    """That had one hash of all code, of a file only its size and ends, and no sum of a result."""
    content = old.content
    with suppress(FileNotFoundError), Path(path).open("rb") as file:
        start, size = file.read(8192), file.seek(0, os.SEEK_END)
        file.seek(max(size - 8192, 0))
        if content == f"{size}:{hashlib.sha256(start + file.read()).hexdigest()[:20]}":
            content = sha256_of(path)
    return replace(
        old,
        recipe=old.recipe | {"code": {"numit": old.recipe.get("code")}},
        inputs={name: known * (name in old.seen) for name, known in old.inputs.items()},
        content=content,
        software={name: [str(v)] for name, v in old.recipe.get("software", {}).items()},
    )


def load_record(path: str) -> Record | None:
    with suppress(OSError, ValueError, TypeError):
        record = Record(**json.loads(record_path(path).read_bytes()))
        if record.version <= VERSION:
            return record if record.version == VERSION else _from_version_1(path, record)
    return None

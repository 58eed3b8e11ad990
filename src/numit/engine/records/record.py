"""What made a file: its settings, code, software and inputs, kept in `.made/` beside it.

Snakemake goes by modification times and by its own folder, and a copy upsets both. A record
travels with its file.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from numit.files.atomic import write_text

VERSION = 1
# Parameters that say whose result this is, and not how it was made.
_OF_ONE_JOB = ("names", "runs", "cohorts", "file")
_SAMPLED_BYTES = 8192


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Record:
    """`recipe` has the job's `settings`, `code` and `software`.

    `inputs` gives each input's identity, and `seen` the state on disk in which a recording had it.
    `methods` has a digest for each stage on the way here, which results to be pooled must share.
    `content` ties the record to its file.
    """

    recipe: dict[str, Any]
    inputs: dict[str, str]
    seen: dict[str, list[int]]
    methods: dict[str, str]
    content: str = ""
    warnings: Iterable[str] = ()
    version: int = VERSION

    @cached_property
    def identity(self) -> str:
        """Jobs are deterministic, so equal recipes and inputs mean equal results."""
        return digest([self.recipe, self.inputs])


def method_of(recipe: Mapping[str, Any]) -> str:
    shared = {key: value for key, value in recipe["settings"].items() if key not in _OF_ONE_JOB}
    return digest({**recipe, "settings": shared})


def record_path(path: str) -> Path:
    folder, name = os.path.split(path)
    return Path(folder, ".made", f"{name}.json")


def content_of(path: str) -> str:
    """The size and both ends. An archive ends on its checksums, and a table on its numbers."""
    with Path(path).open("rb") as file:
        start, size = file.read(_SAMPLED_BYTES), file.seek(0, os.SEEK_END)
        file.seek(max(size - _SAMPLED_BYTES, 0))
        return f"{size}:{hashlib.sha256(start + file.read()).hexdigest()[:20]}"


def save_record(path: str, record: Record) -> None:
    write_text(record_path(path), json.dumps(asdict(record), default=str))


def load_record(path: str) -> Record | None:
    """None unless there is a record of this very file. A temporary file may be gone."""
    with suppress(OSError, ValueError, TypeError):
        record = Record(**json.loads(record_path(path).read_bytes()))
        if record.version == VERSION and (
            not Path(path).exists() or record.content == content_of(path)
        ):
            return record
    return None


def tracked_inputs(inputs: Mapping[str, Any]) -> list[str]:
    """A job's named inputs. A download's listing is not one: only its own row matters."""
    named = (paths for name, paths in inputs.items() if name != "listing")
    return [str(path) for paths in named for path in ([paths] if isinstance(paths, str) else paths)]

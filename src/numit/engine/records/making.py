"""A job's side of the records: refusing inputs that were made differently, and writing its own."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numit.engine.records.record import Record, load_record, method_of
from numit.errors import InputError
from numit.files.hashes import sha256_of, state_of

_REMEDY = "so they cannot be pooled. Run again without options that hold jobs back."


def _shared_methods(records: dict[str, Record | None]) -> dict[str, str]:
    methods: dict[str, tuple[str, str]] = {}
    recorded = {Path(path).name: path for path, record in records.items() if record}
    for path, record in records.items():
        if (
            record is None
            and path.startswith("results")
            and (other := recorded.get(Path(path).name))
        ):
            raise InputError(f"{path} has no record of what made it, and {other} has, {_REMEDY}")
        for stage, method in record.methods.items() if record else ():
            first, other = methods.setdefault(stage, (method, path))
            if first != method:
                raise InputError(
                    f"{other} and {path} were made with different settings, code or software in "
                    f"{stage}, {_REMEDY}"
                )
    return {stage: method for stage, (method, _) in methods.items()}


def begun(stage: str, recipe: dict[str, Any], inputs: Sequence[str]) -> Record:
    """The record of a job that is about to read these inputs."""
    records = {path: load_record(path) for path in inputs}
    seen = {path: state_of(path) for path, record in records.items() if record is None}
    identities = {path: r.identity if r else sha256_of(path) for path, r in records.items()}
    return Record(recipe, identities, seen, _shared_methods(records) | {stage: method_of(recipe)})

"""Writing a job's record, and refusing inputs that were made differently."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from numit.engine.records.record import ITSELF, Record, load_record, save_record
from numit.errors import InputError, InputWarning
from numit.files.hashes import sha256_of, state_of
from numit.settings.text import merged

# The inputs and parameters that no result depends on.
UNTRACKED = ("stale", "listing", "others", "simulated_by")
# Parameters that say whose result this is, and not how it was made.
_OF_ONE_JOB = ("names", "runs", "cohorts", "file")
_OF_THE_ANALYSIS = ("preprocessing", "sources", "seed", "subsets", "var", "matching")
_REMEDY = "so they cannot be pooled. Run again without options that hold jobs back."


def _as_plain_data(value: Any) -> Any:
    """Turn a parameter that JSON does not know, such as a contrast, into one that it does."""
    if is_dataclass(value):
        return vars(value)
    return value.tolist() if isinstance(value, np.ndarray) else str(value)


def recipe_of(params: Mapping[str, Any]) -> dict[str, Any]:
    settings = {name: value for name, value in params.items() if name not in (*UNTRACKED, "code")}
    return params["code"] | {"settings": json.loads(json.dumps(settings, default=_as_plain_data))}


def stage_of(rule: str, wildcards: Any) -> str:
    """Two studies, or two nulls, may well differ in one rule."""
    return " of ".join([rule, *filter(None, map(wildcards.get, ("study", "null", "control")))])


def _shared_methods(records: Mapping[str, Record | None]) -> dict[str, str]:
    methods: dict[str, tuple[str, str]] = {}
    recorded = {Path(path).name: path for path, record in records.items() if record}
    for path, record in records.items():
        if not record and "/subjects/" in path and (other := recorded.get(Path(path).name)):
            raise InputError(f"{path} has no record of what made it, and {other} has, {_REMEDY}")
        for stage, method in record.methods.items() if record else ():
            first, other = methods.setdefault(stage, (method, path))
            if first != method:
                raise InputError(
                    f"{other} and {path} were made with different settings, code or software in "
                    f"{stage}, {_REMEDY}"
                )
    return {stage: method for stage, (method, _) in methods.items()}


def warn_of_partly_kept(inputs: Sequence[str]) -> None:
    """`--touch` lets results be pooled that were not made alike, which must not go unsaid."""
    first: dict[str, tuple[str, set[str]]] = {}
    for path in (path for path in inputs if "/subjects/" in path):
        kept = set(record.kept if (record := load_record(path)) else ())
        other, others_kept = first.setdefault(Path(path).name, (path, kept))
        if apart := kept ^ others_kept:
            message = f"{other} and {path} are pooled, though --touch kept only one of them after"
            warnings.warn(f"{message} this: {min(apart)}.", InputWarning, stacklevel=1)
            return


def history_of(records: Iterable[Record | None]) -> dict[str, Any]:
    """The `software` and the `kept` of all these together."""
    software: dict[str, set[str]] = {}
    kept: set[str] = set()
    for record in filter(None, records):
        kept.update(record.kept)
        for name, versions in record.software.items():
            software.setdefault(name, set()).update(versions)
    return {"software": {name: sorted(own) for name, own in software.items()}, "kept": sorted(kept)}


def settings_used(results: Sequence[str], configured: dict[str, Any]) -> dict[str, Any]:
    """The settings as the jobs had them, which another workflow's `use rule` may have changed."""
    used, pending, seen = configured, list(results), set()
    while pending:
        if (name := Path(path := pending.pop()).name) not in seen and (record := load_record(path)):
            seen.add(name)  # One subject stands for all, or they could not have been pooled.
            pending += record.inputs
            own = {k: v for k, v in record.recipe["settings"].items() if k in _OF_THE_ANALYSIS}
            used = used if merged(configured, own) == configured else merged(used, own)
    return used


def begun(
    stage: str, recipe: dict[str, Any], inputs: Sequence[str], earlier: Record | None = None
) -> Record:
    """The record of a job that is about to read these inputs, or that keeps `earlier` results."""
    records = {path: load_record(path) for path in inputs}
    seen = {path: state_of(path) for path, record in records.items() if record is None}
    sums = {p: r.content_now(p, ITSELF) if r else sha256_of(p) for p, r in records.items()}
    shared = {key: value for key, value in recipe["settings"].items() if key not in _OF_ONE_JOB}
    method = json.dumps(recipe | {"settings": shared}, sort_keys=True).encode()
    methods = _shared_methods(records) | {stage: hashlib.sha256(method).hexdigest()[:12]}
    own = earlier or Record({}, software={k: [v] for k, v in recipe["software"].items()})
    return Record(recipe, sums, "", seen, methods, **history_of([*records.values(), own]))


def finish(path: str, record: Record) -> None:
    save_record(path, replace(record, content=sha256_of(path)))

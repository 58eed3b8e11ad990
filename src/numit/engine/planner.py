"""Telling Snakemake which jobs are stale, by their records and through its public interface.

Every job has one more input, the signal, which each run writes anew. A current job gets it as
`ancient`. The times of current results are put in order, so that Snakemake finds no other cause.
"""

import os
import re
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from inspect import signature
from pathlib import Path
from typing import Any

from numit.engine.records.changes import recipe_changes
from numit.engine.records.making import UNTRACKED, recipe_of
from numit.engine.records.record import ITSELF, Record, load_record, save_record
from numit.files.atomic import write_text
from numit.files.hashes import sha256_of, state_of
from numit.locations import ROOT

SIGNAL = ".snakemake/numit/stale"


@cache
def _takes_only_wildcards(function: Any) -> bool:
    return not {"input", "output", "threads", "resources"} & set(signature(function).parameters)


def _paths(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield str(value)
    else:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _paths(item)


class Job:
    """What a rule, as `rules.<name>` shows it, would read and write for these wildcards."""

    def __init__(self, name: str, rule: Any, wildcards: Any) -> None:
        self.name, self.wildcards, self._rule = name, wildcards, rule
        self.outputs = list(map(self._filled, rule.output))
        self.changes: list[str] = []

    def _filled(self, item: Any) -> Any:
        return item(self.wildcards) if callable(item) else str.format(item, **self.wildcards)

    @cached_property
    def inputs(self) -> list[str]:
        untracked = {id(self._rule.input.get(name)) for name in UNTRACKED}
        items = [self._filled(item) for item in self._rule.input if id(item) not in untracked]
        return list(dict.fromkeys(_paths(items)))

    @cached_property
    def recipe(self) -> dict[str, Any]:
        params = self._rule.params.items()
        known = ((k, v) for k, v in params if not callable(v) or _takes_only_wildcards(v))
        return recipe_of({k: v(self.wildcards) if callable(v) else v for k, v in known})


def modified(path: str | Path) -> int:
    with suppress(OSError):
        return Path(path).stat().st_mtime_ns
    return 0


def _set_time(path: str, time: int) -> None:
    with suppress(OSError):  # It may be gone, or someone else's.
        os.utime(path, ns=(time, time))


class Planner:
    """For one planning of the workflow, which begins `now` by the file system's clock."""

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        self.record, self.content = cache(load_record), cache(self._content)
        self.signal, self._time = cache(self._signal), cache(self._time_in_order)
        self.now = modified(self.signal(""))
        # Without our profile, Snakemake also reruns what is older than its script.
        self._earliest = max(map(modified, ROOT.glob("scripts/*.py")))

    def _signal(self, change: str) -> str:
        """A dry run shows a signal's name as the reason. A real one would remember it as input."""
        name = re.sub(r"[^\w./-]+|\.\.", "_", change.partition(" from ")[0].replace("'", ""))[:200]
        # Each has a folder of its own, as Snakemake lists a folder only once.
        path = f"{SIGNAL}_because/{name}/stale" if change else SIGNAL
        # Snakemake takes a small file of unchanged content as old, whatever its time.
        write_text(path, uuid.uuid4().hex)
        return path

    def _content(self, path: str) -> str | None:
        record = self.record(path)
        return record.content_now(path, ITSELF) if record else None

    def is_edited(self, path: str) -> bool:
        return (record := self.record(path)) is not None and self.content(path) != record.content

    def _input_changes(self, record: Record) -> Iterator[str]:
        for path, known in record.inputs.items():
            source = self.record(path)
            if not source and not Path(path).exists():
                yield f"the input {path} is missing"
            elif known and known != (self.content(path) or record.content_now(path, path)):
                yield f"the input {path} changed"
            elif known and source and not source.methods.items() <= record.methods.items():
                yield f"the input {path} was made in another way"

    def _changes(self, job: Job) -> Iterator[str]:
        yield from (f"{path} was edited" for path in job.outputs if self.is_edited(path))
        records = [record for path in job.outputs if (record := self.record(path))]
        if not records and not any(map(os.path.exists, job.outputs)):
            return
        if sum(r.inputs == records[0].inputs for r in records) < len(job.outputs):
            yield "there is no record of what made it"
            return
        yield from (c for record in records for c in recipe_changes(record.recipe, job.recipe))
        if list(records[0].inputs) != job.inputs:
            others = sorted(set(job.inputs) ^ set(records[0].inputs))
            yield f"the list of inputs changed, at {others[0] if others else 'their order'}"
        else:
            yield from self._input_changes(records[0])

    def _time_in_order(self, path: str) -> int | None:
        """Make a result no older than its inputs again, unless it or one of them has changed."""
        if not (record := self.record(path)):
            return modified(path)
        times = list(map(self._time, record.inputs))
        if None in times or self.is_edited(path) or any(self._input_changes(record)):
            return None
        time = min(max(modified(path), self._earliest, *times), self.now - 1)  # type: ignore[type-var]
        if time != modified(path):
            _set_time(path, time)  # type: ignore[arg-type]
        with suppress(OSError):  # Remembering the files' states spares reading them again.
            seen = {name: state_of(name or path) for name in {ITSELF, *record.seen}}
            if seen != record.seen:
                save_record(path, replace(record, seen=seen))
        return time

    def judged(self, job: Job) -> Sequence[str]:
        """What has changed for this job. None of it means that it is current, or not yet made."""
        if job.outputs[0] not in self.jobs:
            job.changes = list(dict.fromkeys(self._changes(job)))
            self.jobs[job.outputs[0]] = job
            for path in job.outputs:
                # An archive from another time zone leaves files in the future.
                if modified(path) >= self.now and job.changes:
                    _set_time(path, self.now - 10**10)
                elif not job.changes:
                    self._time(path)
        return self.jobs[job.outputs[0]].changes


def set_aside(path: str) -> Path:
    """Copy a result that someone edited, since Snakemake removes it before its job starts."""
    file = Path(path)
    copy = file.parent / "edited" / f"{file.stem}.{sha256_of(path)[:8]}{file.suffix}"
    copy.parent.mkdir(exist_ok=True)
    shutil.copy2(file, copy)
    return copy

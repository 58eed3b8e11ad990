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

from numit.engine.records.changes import describe_recipe_changes
from numit.engine.records.making import UNTRACKED, make_recipe
from numit.engine.records.record import ITSELF, Record, load_record, save_record
from numit.files.atomic import write_text
from numit.files.hashes import compute_sha256, read_file_state
from numit.locations import ROOT

SIGNAL = ".snakemake/numit/stale"
_LONGEST_SIGNAL_NAME = 200  # characters
_TEN_SECONDS = 10**10  # in nanoseconds


@cache
def _takes_only_wildcards(function: Any) -> bool:
    return not {"input", "output", "threads", "resources"} & set(signature(function).parameters)


def _flatten_paths(value: Any) -> Iterator[str]:
    """Yield each path in a path, or in nested lists and dictionaries of paths."""
    if isinstance(value, str):
        yield str(value)
    else:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _flatten_paths(item)


class Job:
    """What a rule, as `rules.<name>` shows it, would read and write for these wildcards.

    `changes` says why the job is stale, once the planner has judged it.
    """

    def __init__(self, name: str, rule: Any, wildcards: Any) -> None:
        self.name = name
        self.wildcards = wildcards
        self._rule = rule
        self.outputs = list(map(self._fill_wildcards, rule.output))
        self.changes: list[str] = []

    def _fill_wildcards(self, item: Any) -> Any:
        return item(self.wildcards) if callable(item) else str.format(item, **self.wildcards)

    @cached_property
    def inputs(self) -> list[str]:
        """The paths that the job's results depend on, each once."""
        untracked = {id(self._rule.input.get(name)) for name in UNTRACKED}
        tracked = [item for item in self._rule.input if id(item) not in untracked]
        paths = _flatten_paths([self._fill_wildcards(item) for item in tracked])
        return list(dict.fromkeys(paths))

    @cached_property
    def recipe(self) -> dict[str, Any]:
        """The job's code, software and settings, as far as its wildcards decide them."""
        params = {}
        for name, value in self._rule.params.items():
            if not callable(value):
                params[name] = value
            elif _takes_only_wildcards(value):
                params[name] = value(self.wildcards)
        return make_recipe(params)


def read_mtime(path: str | Path) -> int:
    """Return a file's modification time in nanoseconds, or 0 if it is missing."""
    with suppress(OSError):
        return Path(path).stat().st_mtime_ns
    return 0


def _set_mtime(path: str, time: int) -> None:
    with suppress(OSError):  # It may be gone, or someone else's.
        os.utime(path, ns=(time, time))


def _write_signal(change: str) -> str:
    """Write a signal that is named for this change, or the plain one for "", and return its path.

    A dry run shows a signal's name as the reason. A real one would remember it as input.
    """
    summary = change.partition(" from ")[0].replace("'", "")
    name = re.sub(r"[^\w./-]+|\.\.", "_", summary)[:_LONGEST_SIGNAL_NAME]
    # Each has a folder of its own, as Snakemake lists a folder only once.
    path = f"{SIGNAL}_because/{name}/stale" if change else SIGNAL
    # Snakemake takes a small file of unchanged content as old, whatever its time.
    write_text(path, uuid.uuid4().hex)
    return path


class Planner:
    """The judge of staleness for one planning of the workflow.

    Attributes
    ----------
    jobs
        The jobs that have been judged, by their first output.
    started_at
        When the planning began, in nanoseconds by the file system's clock.
    """

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        # Each of these is done once for a path or a change, in one planning.
        self._load_record = cache(load_record)
        self._hash_result = cache(self._hash_result_uncached)
        self._order_mtime = cache(self._order_mtime_uncached)
        self.write_signal = cache(_write_signal)
        self.started_at = read_mtime(self.write_signal(""))
        # Without our profile, Snakemake also reruns what is older than its script.
        self._scripts_mtime = max(map(read_mtime, ROOT.glob("scripts/*.py")))

    def forget_files(self) -> None:
        """Drop the cached records and checksums, after a record has been written."""
        self._load_record.cache_clear()
        self._hash_result.cache_clear()

    def _hash_result_uncached(self, path: str) -> str | None:
        """Return the SHA-256 that a result has now, or None for a file without a record."""
        record = self._load_record(path)
        return record.hash_content(path, ITSELF) if record else None

    def is_edited(self, path: str) -> bool:
        """Tell whether a result differs from what its job wrote."""
        record = self._load_record(path)
        return record is not None and self._hash_result(path) != record.content

    def _describe_input_changes(self, record: Record) -> Iterator[str]:
        """Describe each input that is no longer what the record's job read."""
        for path, checksum in record.inputs.items():
            input_record = self._load_record(path)
            if not input_record and not Path(path).exists():
                yield f"the input {path} is missing"
            elif not checksum:  # A record of version 1 has none for an input that is a result.
                continue
            elif checksum != (self._hash_result(path) or record.hash_content(path, path)):
                yield f"the input {path} changed"
            elif input_record and not input_record.methods.items() <= record.methods.items():
                yield f"the input {path} was made in another way"

    def _describe_changes(self, job: Job) -> Iterator[str]:
        """Describe each way in which the job's outputs no longer fit their records, or the job."""
        yield from (f"{path} was edited" for path in job.outputs if self.is_edited(path))
        records = [record for record in map(self._load_record, job.outputs) if record]
        if not records and not any(map(os.path.exists, job.outputs)):
            return
        n_agreeing = sum(record.inputs == records[0].inputs for record in records)
        if n_agreeing < len(job.outputs):
            yield "there is no record of what made it"
            return
        for record in records:
            yield from describe_recipe_changes(record.recipe, job.recipe)
        if list(records[0].inputs) != job.inputs:
            unshared = sorted(set(job.inputs) ^ set(records[0].inputs))
            yield f"the list of inputs changed, at {unshared[0] if unshared else 'their order'}"
        else:
            yield from self._describe_input_changes(records[0])

    def _order_mtime_uncached(self, path: str) -> int | None:
        """Make a result no older than its inputs again, and return its modification time.

        Return None, and leave the result alone, if it or one of its inputs has changed.
        """
        record = self._load_record(path)
        if not record:
            return read_mtime(path)
        input_times = list(map(self._order_mtime, record.inputs))
        if None in input_times or self.is_edited(path) or any(self._describe_input_changes(record)):
            return None
        latest = max(read_mtime(path), self._scripts_mtime, *filter(None, input_times))
        time = min(latest, self.started_at - 1)
        if time != read_mtime(path):
            _set_mtime(path, time)
        with suppress(OSError):  # Remembering the files' states spares reading them again.
            seen = {name: read_file_state(name or path) for name in {ITSELF, *record.seen}}
            if seen != record.seen:
                save_record(path, replace(record, seen=seen))
        return time

    def judge_job(self, job: Job) -> Sequence[str]:
        """Return what has changed for this job, which is nothing if it is current or not yet made.

        The first call for a job also puts the modification times of its outputs in order.
        """
        if job.outputs[0] not in self.jobs:
            job.changes = list(dict.fromkeys(self._describe_changes(job)))
            self.jobs[job.outputs[0]] = job
            for path in job.outputs:
                if not job.changes:
                    self._order_mtime(path)
                elif read_mtime(path) >= self.started_at:
                    # An archive from another time zone leaves files in the future.
                    _set_mtime(path, self.started_at - _TEN_SECONDS)
        return self.jobs[job.outputs[0]].changes


def set_aside(path: str) -> Path:
    """Copy a result that someone edited, since Snakemake removes it before its job starts."""
    file = Path(path)
    copy = file.parent / "edited" / f"{file.stem}.{compute_sha256(path)[:8]}{file.suffix}"
    copy.parent.mkdir(exist_ok=True)
    shutil.copy2(file, copy)
    return copy

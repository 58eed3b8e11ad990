"""Taking results as current without computing them: after `--touch`, or by a checksum."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

from numit.engine.planner import Job, Planner, modified
from numit.engine.records.making import begun, finish, history_of, stage_of
from numit.engine.records.record import Record, load_record, save_record
from numit.errors import InputError
from numit.files.atomic import write_json


def _keep(job: Job) -> None:
    """The new records have today's recipe, and go on saying what really computed the files."""
    earlier = {path: load_record(path) for path in job.outputs}
    for path in (*job.outputs, *job.inputs):
        if not (Path(path).exists() or load_record(path)):
            raise InputError(
                "it was never made" if path in job.outputs else f"{path} was never made"
            )
    unknown = Record({}, software={name: ["unknown"] for name in job.recipe["software"]})
    said = [f"{job.name}: {change}" for change in job.changes]
    for path, record in earlier.items():
        old = record or unknown
        passed_over = replace(old, kept=[*old.kept, *said])
        new = begun(stage_of(job.name, job.wildcards), job.recipe, job.inputs, passed_over)
        new = replace(new, content=old.content, warnings=old.warnings)
        if job.name == "provenance" and Path(path).exists():  # It travels without the records.
            facts = json.loads(Path(path).read_bytes())
            passed = history_of(map(load_record, job.inputs))["kept"]
            write_json(path, facts | {"kept_by_touch": passed})
        (finish if Path(path).exists() else save_record)(path, new)


def keep_touched(planner: Planner) -> list[str]:
    """Record what Snakemake has touched, inputs first. Returns why any could not be kept."""
    makers = {path: job for job in planner.jobs.values() for path in job.outputs}
    refused: list[str] = []

    @cache
    def keep(job: Job) -> None:
        for source in filter(None, map(makers.get, job.inputs)):
            if is_touched(source) or not any(map(modified, source.outputs)):
                keep(source)
        try:
            _keep(job)
        except InputError as error:
            refused.append(f"{job.outputs[0]} is not kept: {error}")

    def is_touched(job: Job) -> bool:
        return max(map(modified, job.outputs)) >= planner.now

    for job in filter(is_touched, planner.jobs.values()):
        keep(job)
    return refused


def keep_download(planner: Planner, job: Job) -> None:
    """A file that has the listed checksum is that download, whoever fetched it."""
    path, record = job.outputs[0], load_record(job.outputs[0])
    if Path(path).exists() and not (record and record.recipe == job.recipe):
        algorithm, _, expected = job.recipe["settings"]["file"]["checksum"].partition(":")
        with Path(path).open("rb") as file:
            found = hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False))
        if found.hexdigest() == expected.lower():
            finish(path, begun(job.name, job.recipe, []))
            planner.record.cache_clear()
            planner.content.cache_clear()

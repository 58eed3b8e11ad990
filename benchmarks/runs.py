"""Running the workflow from nothing, and reading what each job took."""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_JOB = re.compile(r"^localrule (\w+):\n((?: {4}.*\n)+)", re.MULTILINE)


@dataclass(frozen=True)
class Job:
    rule: str
    work_seconds: float
    cpu_seconds: float
    peak_mb: float
    declared_mb: float


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    disk_gb: float
    jobs: dict[str, Job]
    needs: dict[str, list[str]]

    def tightest(self) -> Job:
        return max(self.jobs.values(), key=lambda job: job.peak_mb / job.declared_mb)


def _job(rule: str, details: str, folder: Path) -> tuple[Job, list[str], list[str]]:
    fields = dict(re.findall(r"^ {4}(\w+): (.*)$", details, re.MULTILINE))
    usage = dict(
        re.findall(r"(\w+)=([\d.]+)", (folder / fields["log"]).read_text().splitlines()[-1])
    )
    declared = float(re.findall(r"mem_mb=(\d+)", fields["resources"])[0])
    job = Job(rule, **{name: float(value) for name, value in usage.items()}, declared_mb=declared)
    return job, fields.get("input", "").split(", "), fields["output"].split(", ")


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(
    *arguments: str, folder: Path, environment: Mapping[str, str] | None = None
) -> tuple[float, float, str]:
    """The wall and CPU seconds of a `numit` command, and its output. `folder` has its cache."""
    own = {**os.environ, "NUMIT_CACHE": str(folder / ".cache"), **(environment or {})}
    started, used = time.perf_counter(), _cpu_of_children()
    command = [sys.executable, "-m", "numit", *arguments]
    done = subprocess.run(command, cwd=folder, env=own, text=True, capture_output=True, check=False)
    if done.returncode:
        sys.exit(done.stderr[-3000:])
    return time.perf_counter() - started, _cpu_of_children() - used, done.stdout + done.stderr


def gigabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e9


def config(**changes: object) -> list[str]:
    return ["--config", *(f"{key}={json.dumps(value)}" for key, value in changes.items())]


@cache
def run(*options: str, folder: Path | None = None) -> Run:
    """Needs Linux, where the jobs log their peak memory."""
    if folder is None:
        with tempfile.TemporaryDirectory() as scratch:
            return run(*options, folder=Path(scratch))
    wall, cpu, log = timed("run", "--verbose", "--cores", "2", *options, folder=folder)
    found = [_job(rule, text, folder) for rule, text in _JOB.findall(log) if " log: " in text]
    maker = {path: outputs[0] for _, _, outputs in found for path in outputs}
    return Run(
        wall,
        cpu,
        gigabytes(folder),
        {outputs[0]: job for job, _, outputs in found},
        {outputs[0]: [maker[p] for p in inputs if p in maker] for _, inputs, outputs in found},
    )

"""Running the workflow from nothing, and reading what each job took."""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from subprocess import PIPE, STDOUT
from typing import NamedTuple

import psutil

_JOB = re.compile(r"^localrule (\w+):\n((?: {4}.*\n)+)", re.MULTILINE)


@dataclass(frozen=True)
class Job:
    """The time and memory that one job took, and its rule's memory and priority on many cores."""

    rule: str
    work_seconds: float
    cpu_seconds: float
    peak_mb: float
    declared_mb: float
    priority: int


@dataclass(frozen=True)
class Run:
    """One run of the workflow. A job is named by its first output, and `needs` other jobs.

    `scheduling_seconds` is the CPU time of Snakemake's process, beyond what a dry run takes.
    `startup_seconds` is the wall time until the first job begins.
    """

    seconds: float
    cpu_seconds: float
    scheduling_seconds: float
    startup_seconds: float
    disk_gb: float
    jobs: dict[str, Job]
    needs: dict[str, list[str]]

    def find_tightest_job(self) -> Job:
        """Return the job that used the largest share of its declared memory."""
        return max(self.jobs.values(), key=lambda job: job.peak_mb / job.declared_mb)


class Timing(NamedTuple):
    """A command's wall time, its CPU time with and without its children's, and what it printed."""

    seconds: float
    cpu_seconds: float
    parent_seconds: float
    output: str


def _read_usage(log: Path) -> dict[str, float]:
    """Read the times and the memory that a job wrote at the end of its log."""
    last_line = log.read_text().splitlines()[-1]
    return {name: float(value) for name, value in re.findall(r"(\w+)=([\d.]+)", last_line)}


def _find_start(log: Path) -> float:
    """Return when a job began its work, by the time at which it wrote its log."""
    return log.stat().st_mtime - _read_usage(log)["work_seconds"]


def _read_priorities(dry_run: str) -> dict[str, int]:
    """Return the priority of each rule that has one."""
    pattern = r"^(?:local)?rule (\w+):\n(?: {4}.*\n)*? {4}priority: (\d+)"
    return {rule: int(priority) for rule, priority in re.findall(pattern, dry_run, re.MULTILINE)}


def _read_job(
    rule: str, details: str, folder: Path, priority: int
) -> tuple[Job, list[str], list[str]]:
    """Return a job, its inputs and its outputs, from Snakemake's account of it and its log."""
    fields = dict(re.findall(r"^ {4}(\w+): (.*)$", details, re.MULTILINE))
    usage = _read_usage(folder / fields["log"])
    declared = float(re.findall(r"mem_mb=(\d+)", fields["resources"])[0])
    job = Job(rule, **usage, declared_mb=declared, priority=priority)
    return job, fields.get("input", "").split(", "), fields["output"].split(", ")


def _read_parent_seconds(process_id: int) -> float:
    """Wait for a process to end, and return its CPU time without its children's.

    Only Linux tells that of a process that has ended. Elsewhere it is NaN.
    """
    if sys.platform != "linux":
        return math.nan
    os.waitid(os.P_PID, process_id, os.WEXITED | os.WNOWAIT)  # This leaves its times to be read.
    times = psutil.Process(process_id).cpu_times()
    return times.user + times.system


def time_command(
    *arguments: str, folder: Path, environment: Mapping[str, str] | None = None
) -> Timing:
    """Run and time a `numit` command in `folder`, which also has its cache. Exit if it fails."""
    variables = {**os.environ, "NUMIT_CACHE": str(folder / ".cache"), **(environment or {})}
    variables = {name: value for name, value in variables.items() if value}  # Empty is unset.
    started = time.perf_counter()
    command = [sys.executable, "-m", "numit", *arguments]
    with subprocess.Popen(
        command, cwd=folder, env=variables, text=True, stdout=PIPE, stderr=STDOUT
    ) as process:
        output = "".join(process.stdout or ())
        parent_seconds = _read_parent_seconds(process.pid)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(output[-3000:])
    return Timing(
        seconds=time.perf_counter() - started,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        parent_seconds=parent_seconds,
        output=output,
    )


def measure_gigabytes(folder: Path) -> float:
    """Return the total size of the files in a folder, at any depth."""
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e9


def format_config(**changes: object) -> list[str]:
    """Return the command-line arguments that change these settings."""
    return ["--config", *(f"{key}={json.dumps(value)}" for key, value in changes.items())]


def measure_workflow(
    options: Sequence[str],
    folder: Path,
    environment: Mapping[str, str] | None = None,
    cores: int = 2,
) -> Run:
    """Run the workflow, and read what each job took.

    It needs Linux, where the jobs log their peak memory.
    """
    run = partial(
        time_command, "run", "--verbose", *options, folder=folder, environment=environment
    )
    priorities = _read_priorities(run("--cores", "32", "--dry-run").output)
    planning = run("--cores", str(cores), "--dry-run", "--quiet")
    started = time.time()
    wall, cpu, parent_cpu, log = run("--cores", str(cores))
    logged = [
        _read_job(rule, text, folder, priorities.get(rule, 0))
        for rule, text in _JOB.findall(log)
        if " log: " in text
    ]
    producers = {path: outputs[0] for _, _, outputs in logged for path in outputs}
    jobs = {}
    needs = {}
    for job, inputs, outputs in logged:
        jobs[outputs[0]] = job
        needs[outputs[0]] = [producers[path] for path in inputs if path in producers]
    first_start = min(_find_start(path) for path in folder.glob("results/**/logs/**/*.log"))
    scheduling = parent_cpu - planning.parent_seconds
    return Run(wall, cpu, scheduling, first_start - started, measure_gigabytes(folder), jobs, needs)


@cache
def run_workflow(*options: str, folder: Path | None = None) -> Run:
    """Measure this checkout's workflow once, in a folder of its own unless one is given."""
    with tempfile.TemporaryDirectory() as scratch:
        return measure_workflow(options, folder or Path(scratch))

"""Telling why a folder is locked: by a run that is going on, or by one that was killed."""

import json
import os
import socket
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from numit.files.atomic import write_text

_RUNS = Path(".snakemake/numit/runs")
_LOCKS = Path(".snakemake/locks")
# Process ids are reused, so a process must also match a run's start time, within these seconds.
_START_TOLERANCE = 2


def announce_run(study: str) -> Path:
    """Write a file that names this run, and return its path.

    The caller removes the file when its run ends.
    """
    run = {"study": study, "host": socket.gethostname(), "pid": os.getpid()}
    path = _RUNS / f"{run['host']}-{run['pid']}.json"
    write_text(path, json.dumps(run | {"started": psutil.Process().create_time()}))
    return path


def _read_runs(folder: Path) -> Iterator[dict[str, Any]]:
    """Read the announcement of each run in this folder that is going on, or was killed."""
    for path in (folder / _RUNS).glob("*.json"):
        with suppress(OSError, ValueError):
            yield json.loads(path.read_bytes())


def describe_live_run(folder: Path) -> str | None:
    """Describe a run that is going on in this folder, if this machine can see one."""
    for run in _read_runs(folder):
        with suppress(psutil.Error):
            process = psutil.Process(run["pid"])
            is_same = abs(process.create_time() - run["started"]) < _START_TOLERANCE
            if run["host"] == socket.gethostname() and is_same and process.status() != "zombie":
                return f"the study {run['study']!r} is running here, as process {run['pid']}"
    return None


def forget_runs(folder: Path) -> None:
    """Remove the announcements of all runs in this folder."""
    for path in (folder / _RUNS).glob("*.json"):
        path.unlink(missing_ok=True)


def is_locked(folder: Path) -> bool:
    """Tell whether Snakemake has locked this folder."""
    return any((folder / _LOCKS).glob("*.lock"))


def explain_lock(folder: Path) -> str | None:
    """Say why the folder is locked and what to do about it, or return None if it is not."""
    if not is_locked(folder):
        return None
    if running := describe_live_run(folder):
        return (
            f"This folder is locked, because {running}. Studies in one folder share their null "
            "tables and theory figures, so wait until it ends, or work in another folder."
        )
    hosts = {run["host"] for run in _read_runs(folder)} - {socket.gethostname()}
    cause = f"a run on {', '.join(sorted(hosts))}" if hosts else "a run that was killed"
    return (
        f"This folder is locked by {cause}. Once that and its cluster jobs have ended, repeat "
        "your command as `numit run --resume`."
    )

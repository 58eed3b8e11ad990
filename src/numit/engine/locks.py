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


def announce(study: str) -> Path:
    """The caller removes the file when its run ends."""
    run = {"study": study, "host": socket.gethostname(), "pid": os.getpid()}
    path = _RUNS / f"{run['host']}-{run['pid']}.json"
    write_text(path, json.dumps(run | {"started": psutil.Process().create_time()}))
    return path


def _runs(folder: Path) -> Iterator[dict[str, Any]]:
    for path in (folder / _RUNS).glob("*.json"):
        with suppress(OSError, ValueError):
            yield json.loads(path.read_bytes())


def live_run(folder: Path) -> str | None:
    """A run that is going on here, as far as this machine can see."""
    for run in _runs(folder):
        with suppress(psutil.Error):
            process = psutil.Process(run["pid"])
            is_same = abs(process.create_time() - run["started"]) < 2
            if run["host"] == socket.gethostname() and is_same and process.status() != "zombie":
                return f"the study {run['study']!r} is running here, as process {run['pid']}"
    return None


def forget_runs(folder: Path) -> None:
    for path in (folder / _RUNS).glob("*.json"):
        path.unlink(missing_ok=True)


def why_locked(folder: Path) -> str | None:
    if not any((folder / _LOCKS).glob("*.lock")):
        return None
    if running := live_run(folder):
        return (
            f"This folder is locked, because {running}. Studies in one folder share their null "
            "tables and theory figures, so wait until it ends, or work in another folder."
        )
    hosts = {run["host"] for run in _runs(folder)} - {socket.gethostname()}
    cause = f"a run on {', '.join(sorted(hosts))}" if hosts else "a run that was killed"
    return (
        f"This folder is locked by {cause}. Once that and its cluster jobs have ended, repeat "
        "your command as `numit run --resume`."
    )

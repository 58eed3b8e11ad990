"""The frame around each job: its log, its record, and a word to the user if it fails."""

import gc
import os
import re
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from numit.engine.records.making import (
    UNTRACKED,
    begun,
    finish,
    recipe_of,
    stage_of,
    warn_of_partly_kept,
)
from numit.engine.records.record import record_path
from numit.errors import InputError, InputWarning

# Set where a progress bar has the terminal, and shows the jobs' messages itself.
QUIET = "NUMIT_QUIET"


def _usage(started: float) -> str:
    """The job's own time, its CPU time with start-up, and on Linux its peak memory."""
    usage = (
        f"work_seconds={time.perf_counter() - started:.3f} cpu_seconds={time.process_time():.3f}"
    )
    with suppress(OSError, IndexError):
        # getrusage would count the memory of the Snakemake that started us.
        kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
        usage += f" peak_mb={int(kilobytes) // 1024}"
    return usage


@contextmanager
def logged(log: str) -> Iterator[list[warnings.WarningMessage]]:
    """Log warnings, errors, time and memory. What concerns the user also goes to the terminal."""
    started, lines = time.perf_counter(), []
    quiet, status = QUIET in os.environ, 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            yield caught
        except Exception as error:
            # These explain themselves. Anything else is a bug, whose traceback is wanted.
            plain = isinstance(error, InputError | OSError | MemoryError)
            message = str(error) or "out of memory"
            if not plain:
                message = f"{type(error).__name__}: {error}. Please report this, with {log}."
            said = [f"Error: {line}" for line in message.splitlines()]
            lines += [traceback.format_exc(), *said]
            status = 1
            # A full disk leaves no log for the terminal to show.
            if not quiet or isinstance(error, OSError):
                print(*([] if plain else lines[:1]), *said, sep="\n", file=sys.stderr)
        for warning in caught:
            lines.append(f"Warning: {warning.message}")
            if warning.category is InputWarning and not quiet:
                print(lines[-1], file=sys.stderr)
        with suppress(OSError):  # A full disk must not hide the first error.
            Path(log).write_text("\n".join([*lines, _usage(started), ""]), encoding="utf-8")
    gc.freeze()  # The process is about to end, and need not collect its garbage first.
    if status:
        sys.exit(status)


def named_inputs(snakemake: Any) -> dict[str, Any]:
    return {name: paths for name, paths in snakemake.input.items() if name not in UNTRACKED}


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Run a script's work with its log, and then record what made its outputs."""
    with logged(snakemake.log[0]) as caught:
        for path in snakemake.output:  # Or after a kill, a new output would seem to be an edit.
            record_path(path).unlink(missing_ok=True)
        named = named_inputs(snakemake).values()
        inputs = [str(p) for paths in named for p in ([paths] if isinstance(paths, str) else paths)]
        stage = stage_of(snakemake.rule, snakemake.wildcards)
        record = begun(stage, recipe_of(dict(snakemake.params.items())), inputs)
        if record.kept:
            warn_of_partly_kept(inputs)
        yield
        messages = (str(warning.message) for warning in caught if warning.category is InputWarning)
        said = list(dict.fromkeys(messages))
        for path in map(str, snakemake.output):
            finish(path, replace(record, warnings=said))


def make_python_callable() -> None:
    """Snakemake starts jobs by this Python's path, unquoted, or else by the first on the PATH."""
    python = Path(sys.executable)
    if python.is_absolute():
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
        if re.search(r"[^\w@%+=:,./\\-]", str(python)):
            sys.executable = python.name

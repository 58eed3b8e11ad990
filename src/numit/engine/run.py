"""One run of the workflow: what it asks the planner, and what it says at its start and its end."""

import atexit
import os
import sys
import time
from collections import Counter
from contextlib import chdir
from functools import cached_property
from logging import LogRecord
from pathlib import Path
from typing import Any

from numit.engine import internals, locks
from numit.engine.ending import ending, section
from numit.engine.forking import expect
from numit.engine.freeing import free_samples
from numit.engine.job import QUIET, make_python_callable
from numit.engine.keeping import keep_download, keep_touched
from numit.engine.planner import SIGNAL, Job, Planner, set_aside


def _say(*lines: str) -> None:
    print(*(f"{line}\n" for line in lines), sep="", end="", file=sys.stderr)


class Run:
    """`notes` say what was inferred of each study, and `listings` are checkpoints by their file."""

    def __init__(self, workflow: Any) -> None:
        make_python_callable()
        self.notes: dict[str, list[str]] = {}
        self.listings: dict[str, Any] = {}
        self._workflow, self._log, self._started = workflow, "", time.monotonic()
        self._seconds: float | None = None
        self._edited: dict[str, str] = {}

    @cached_property
    def _executor(self) -> str | None:
        return internals.executor(self._workflow)

    @cached_property
    def _planner(self) -> Planner | None:
        """Begins with the first job that is planned, when Snakemake knows where jobs will run."""
        internals.apply_patches(self._workflow)
        if not internals.is_planning(self._workflow):
            return None
        atexit.register(self._last_words, Path.cwd())
        return Planner()

    def signals(self, name: str, rule: Any, wildcards: Any) -> list[str]:
        """The files that make a job rerun, or none."""
        if not (planner := self._planner):
            return []
        job = Job(name, rule, wildcards)
        expect(name, wildcards.get("measure"))
        if name == "download":
            keep_download(planner, job)
        changes = planner.judged(job)
        if self._executor in (None, "dryrun"):
            return list(map(planner.signal, changes[:3]))
        for path in job.outputs if changes else ():
            if planner.is_edited(path) and path not in self._edited:
                copy = set_aside(path)
                self._edited[path] = (
                    f"{path} was edited, and its job overwrites it. Your copy is {copy}"
                )
                _say(f"Warning: {self._edited[path]}")
        return [SIGNAL] * bool(changes)

    def _reasons(self, title: str) -> list[str]:
        jobs = self._planner.jobs.values() if self._planner else ()
        counts = Counter(change for job in jobs for change in job.changes).most_common()
        return list(section(title, [f"{change} ({n} job{'s' * (n > 1)})" for change, n in counts]))

    def start(self, study: str, logs: list[str]) -> None:
        self._log = logs[0] if logs else ".snakemake/log"
        atexit.register(locks.announce(study).absolute().unlink, missing_ok=True)
        _say(*self._reasons("Keeping, though" if self._executor == "touch" else "Stale, because"))

    def succeed(self, samples_kept: float | None) -> None:
        if self._planner and self._executor != "touch":
            free_samples(self._planner.jobs, samples_kept)
        self._seconds = time.monotonic() - self._started

    def notice_nothing_to_do(self, record: LogRecord) -> bool:
        """A filter for Snakemake's log, as it calls no handler then."""
        if str(record.msg).startswith("Nothing to be done"):
            self._seconds = 0
        return True

    def _last_words(self, folder: Path) -> None:
        """After Snakemake's own, when it has left the working directory."""
        assert self._planner
        with chdir(folder):
            if self._executor in (None, "dryrun"):  # A report, too, would show what is stale.
                _say(*self._reasons("Stale, because"))
                _say(*(f"Note: {note}" for notes in self.notes.values() for note in notes))
            elif self._executor == "touch":
                _say(*section("Still to be computed", keep_touched(self._planner)))
            elif self._seconds is not None:
                edited = list(self._edited.values())
                _say(ending(list(self._planner.jobs), self.notes, self._seconds, edited))
            elif self._log and QUIET in os.environ:
                _say(f"The whole log is {self._log}")
            if self._executor not in (None, "dryrun") and not self._log and self._seconds is None:
                _say(*filter(None, [locks.why_locked(folder)]))


_RUNS: dict[int, Run] = {}


def run_of(workflow: Any) -> Run:
    """The same one each time, as a module is read again for each `use rule`."""
    return _RUNS.get(id(workflow)) or _RUNS.setdefault(id(workflow), Run(workflow))

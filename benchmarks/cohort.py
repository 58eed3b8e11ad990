"""50 and 500 small simulated subjects under MMI, up to their findings."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from subprocess import PIPE, STDOUT

from benchmarks.kernels import Row
from benchmarks.runs import format_config, run_workflow, time_command


def time_planning(
    options: Sequence[str], folder: str, environment: Mapping[str, str] | None = None
) -> float:
    """Return the seconds until Snakemake has counted the jobs.

    A dry run goes on to describe each, which is not timed.
    """
    started = time.perf_counter()
    command = [sys.executable, "-m", "numit", "run", "-n", *options]
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, **(environment or {})},
        stdout=PIPE,
        stderr=STDOUT,
        text=True,
    ) as process:
        counted = [time.perf_counter() for line in process.stdout or () if "Job stats" in line]
    return counted[0] - started


def rows() -> Iterator[Row]:
    """Yield the header, then the costs of planning and running each size of cohort."""
    yield (
        "Subjects",
        "Jobs",
        "Planning",
        "With three measures",
        "Dry run",
        "Wall time",
        "Largest job",
        "SLURM submissions",
    )
    for count in (50, 500):
        subjects = {"weaker": count, "restructured": 0, "both": 0}
        options = (
            "results/simulated/tables/findings.tsv",
            *format_config(
                measures=["mmi"],
                simulation={"subjects": subjects, "regions": 12, "epochs": 4},
                subsets={"count": 10, "epochs": 4},
                null_model={"samples": 500},
            ),
        )
        with tempfile.TemporaryDirectory() as scratch:
            one_measure = time_planning(options, scratch)
            three_measures = time_planning(
                [*options, *format_config(measures=["mmi", "dep", "ccs"])], scratch
            )
            dry_run = time_command("run", "--dry-run", *options, folder=Path(scratch)).seconds
            plan = time_command(
                "run", "--slurm", "--dry-run", *options, folder=Path(scratch)
            ).output
        result = run_workflow(*options)
        yield (
            str(count),
            f"{len(result.jobs):,}",
            f"{one_measure:.1f} s",
            f"{three_measures:.1f} s",
            f"{dry_run:.1f} s",
            f"{result.seconds:.0f} s",
            f"{max(job.peak_mb for job in result.jobs.values()):.0f} MB",
            str(plan.count("Group job ")),
        )

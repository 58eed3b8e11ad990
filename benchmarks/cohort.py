"""50 and 500 small simulated subjects under MMI, up to their findings."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.kernels import Row
from benchmarks.runs import config, run, timed


def rows() -> Iterator[Row]:
    yield "Subjects", "Jobs", "Dry run", "Wall time", "Largest job", "SLURM submissions"
    for count in (50, 500):
        subjects = {"weaker": count, "restructured": 0, "both": 0}
        options = (
            "results/simulated/tables/findings.tsv",
            *config(
                measures=["mmi"],
                simulation={"subjects": subjects, "regions": 12, "epochs": 4},
                subsets={"count": 10, "epochs": 4},
                null_model={"samples": 500},
            ),
        )
        with tempfile.TemporaryDirectory() as scratch:
            planning = timed("run", "--dry-run", *options, folder=Path(scratch))[0]
            plan = timed("run", "--slurm", "--dry-run", *options, folder=Path(scratch))[2]
        result = run(*options)
        yield (
            str(count),
            f"{len(result.jobs):,}",
            f"{planning:.1f} s",
            f"{result.seconds:.0f} s",
            f"{max(job.peak_mb for job in result.jobs.values()):.0f} MB",
            str(plan.count("Group job ")),
        )

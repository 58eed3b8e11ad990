"""Ten times the subsets, nulls, subjects or recording length, in a study of three subjects."""

from collections.abc import Iterator
from typing import Any

from benchmarks.kernels import Row
from benchmarks.runs import Run, config, run
from numit.settings.text import merged

# MMI and CCS are the cheapest and the costliest measure.
_BASE = {
    "measures": ["mmi", "ccs"],
    "simulation": {"subjects": {"weaker": 3, "restructured": 0, "both": 0}},
    "null_model": {"samples": 1000},
}
_TENFOLD: dict[str, dict[str, Any]] = {
    "10,000 subsets": {"subsets": {"count": 10_000}},
    "10,000 nulls": {"null_model": {"samples": 10_000}},
    "30 subjects": {"simulation": {"subjects": {"weaker": 30}}},
    "600 epochs": {"simulation": {"epochs": 600}},
}


def _study(changes: dict[str, Any]) -> Run:
    return run("results/simulated/tables/subject_means.tsv", *config(**merged(_BASE, changes)))


def _work(result: Run) -> float:
    return sum(job.work_seconds for job in result.jobs.values())


def rows() -> Iterator[Row]:
    yield "Study", "Wall time", "Work, without start-up", "Nearest to its declared memory"
    base = _study({})
    for name, changes in {"3 subjects, 1,000 subsets and nulls, 60 epochs": {}, **_TENFOLD}.items():
        result = _study(changes) if changes else base
        job = result.tightest()
        yield (
            name,
            f"{result.seconds:.0f} s ({result.seconds / base.seconds:.1f} times)",
            f"{_work(result):.0f} s ({_work(result) / _work(base):.1f} times)",
            f"{job.rule}: {job.peak_mb:.0f} of {job.declared_mb:.0f} MB",
        )

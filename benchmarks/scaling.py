"""Ten times the subsets, nulls, subjects or recording length, in a study of three subjects."""

from collections.abc import Iterator
from typing import Any

from benchmarks.kernels import Row
from benchmarks.runs import Run, format_config, run_workflow
from numit.settings.text import merge_settings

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


def _run_study(changes: dict[str, Any]) -> Run:
    options = format_config(**merge_settings(_BASE, changes))
    return run_workflow("results/simulated/tables/subject_means.tsv", *options)


def _sum_work_seconds(result: Run) -> float:
    return sum(job.work_seconds for job in result.jobs.values())


def rows() -> Iterator[Row]:
    """Yield the header, then the time and memory of the base study and of each larger one."""
    yield "Study", "Wall time", "Work, without start-up", "Nearest to its declared memory"
    base = _run_study({})
    for name, changes in {"3 subjects, 1,000 subsets and nulls, 60 epochs": {}, **_TENFOLD}.items():
        result = _run_study(changes) if changes else base
        job = result.find_tightest_job()
        work = _sum_work_seconds(result)
        yield (
            name,
            f"{result.seconds:.0f} s ({result.seconds / base.seconds:.1f} times)",
            f"{work:.0f} s ({work / _sum_work_seconds(base):.1f} times)",
            f"{job.rule}: {job.peak_mb:.0f} of {job.declared_mb:.0f} MB",
        )

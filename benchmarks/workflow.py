"""Every default target from nothing, on two cores."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from benchmarks.kernels import Row
from benchmarks.runs import Job, Run, run_workflow
from benchmarks.schedule import estimate_wall_seconds


def _find_longest_chain(result: Run) -> list[Job]:
    """Return the chain of dependent jobs that took the most CPU time."""

    @cache
    def find_chain_to(name: str) -> list[Job]:
        before = max(map(find_chain_to, result.needs[name]), key=_sum_cpu_seconds, default=[])
        return [*before, result.jobs[name]]

    return max(map(find_chain_to, result.jobs), key=_sum_cpu_seconds)


def _sum_cpu_seconds(jobs: list[Job]) -> float:
    return sum(job.cpu_seconds for job in jobs)


def rows() -> Iterator[Row]:
    """Yield the header, then the time, memory and disk of the default run."""
    yield "Quantity", "Measured"
    result = run_workflow()
    jobs = list(result.jobs.values())
    yield f"Wall time of {len(jobs)} jobs", f"{result.seconds:.0f} s"
    idle = 1 - sum(job.work_seconds for job in jobs) / (2 * result.seconds)
    yield "Share of the two cores' time spent starting, importing and scheduling", f"{idle:.0%}"
    by_rule: Counter[str] = Counter()
    for job in jobs:
        by_rule[job.rule] += round(1000 * job.cpu_seconds)
    costliest = ", ".join(f"{rule} {total / 1000:.0f} s" for rule, total in by_rule.most_common(6))
    yield "CPU time of the costliest rules", costliest
    largest = max(jobs, key=lambda job: job.peak_mb)
    tightest = result.find_tightest_job()
    yield "Peak memory of any job", f"{largest.peak_mb:.0f} MB ({largest.rule})"
    yield (
        "Most of its declared memory that any job used",
        f"{tightest.peak_mb / tightest.declared_mb:.0%}",
    )
    yield "Disk left behind", f"{result.disk_gb:.2f} GB"
    chain = _find_longest_chain(result)
    chain_seconds = _sum_cpu_seconds(chain)
    steps = ", ".join(f"{job.rule} {job.cpu_seconds:.1f}" for job in chain)
    yield "Longest chain of jobs", f"{chain_seconds:.0f} s: {steps}"
    outside_seconds = result.cpu_seconds - _sum_cpu_seconds(jobs)
    yield "CPU time outside the jobs", f"{outside_seconds:.0f} s of {result.cpu_seconds:.0f} s"
    yield "Serial: start-up", f"{result.startup_seconds:.1f} s"
    yield "Serial: Snakemake's own process, after that", f"{result.scheduling_seconds:.0f} s"
    for cores in (2, 8, 32):
        yield f"Estimate for {cores} cores", f"{estimate_wall_seconds(result, cores):.0f} s"
    yield "Wall time of `theory` alone", f"{run_workflow('theory').seconds:.0f} s"

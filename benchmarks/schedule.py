"""An estimate of a run's wall time on more cores, from its jobs' times and dependencies."""

import heapq

from benchmarks.runs import Run


def estimate_wall_seconds(run: Run, cores: int) -> float:
    """Play the run through on so many cores, with the ready job of highest priority first.

    The serial share is the start-up, and then Snakemake's own process, which spends an equal part
    of its time on each job, one after another. Any other CPU time that no job accounts for, such
    as forking, is spread evenly over the jobs. Memory and disk are taken to keep up.
    """
    in_jobs = sum(job.cpu_seconds for job in run.jobs.values())
    elsewhere = run.cpu_seconds - in_jobs - run.scheduling_seconds - run.startup_seconds
    seconds_to_schedule = run.scheduling_seconds / len(run.jobs)
    seconds_to_fork = max(elsewhere, 0) / len(run.jobs)
    waiting_for = {name: set(needs) for name, needs in run.needs.items()}
    followers: dict[str, list[str]] = {name: [] for name in run.jobs}
    for name, needs in waiting_for.items():
        for need in needs:
            followers[need].append(name)

    ready = [name for name, needs in waiting_for.items() if not needs]
    running: list[tuple[float, str]] = []
    now = run.startup_seconds
    while ready or running:
        has_ended = bool(running) and running[0][0] <= now
        if ready and len(running) < cores and not has_ended:
            name = max(ready, key=lambda name: run.jobs[name].priority)
            ready.remove(name)
            now += seconds_to_schedule
            heapq.heappush(running, (now + seconds_to_fork + run.jobs[name].cpu_seconds, name))
            continue
        end, name = heapq.heappop(running)
        now = max(now, end)
        for follower in followers[name]:
            waiting_for[follower].remove(name)
            if not waiting_for[follower]:
                ready.append(follower)
    return now

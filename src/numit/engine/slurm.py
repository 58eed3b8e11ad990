"""Getting SLURM's own reason for a failure to the user, which Snakemake 9.27 loses for groups."""

from pathlib import Path
from typing import Any


def _refused_its_input(job: Any) -> bool:
    logs = (Path(log) for member in job.jobs for log in member.log)
    return any(log.exists() and "InputError" in log.read_text(errors="replace") for log in logs)


def explain_group_failures() -> None:
    """Print the message that Snakemake drops, and retry only what more room could mend."""
    from snakemake.jobs import GroupJob
    from snakemake.logging import logger

    log_error, said = GroupJob.log_error, set()

    def with_message(job: Any, msg: str | None = None, *args: Any, **kwargs: Any) -> None:
        reason = " ".join(
            (msg or "").partition("sbatch call:")[0].partition("For further")[0].split()
        )
        is_refusal = "sbatch failed" in reason or "submission failed" in reason
        if is_refusal or _refused_its_input(job):
            job.attempt = job.restart_times + 1
        log_error(job, msg, *args, **kwargs)
        remedy = "Trying again with twice the time and memory."
        if job.attempt > job.restart_times:
            remedy = (
                "Check `slurm_account`, `slurm_partition`, `--cores` and the resources."
                * is_refusal
            )
        if reason not in said:
            said.add(reason)
            logger.error(f"Error: {reason} {remedy}")

    # The plugin names the rule of a job whose account is refused, and hangs if there is none.
    GroupJob.rule = property(lambda job: next(iter(job.jobs)).rule)
    GroupJob.log_error = with_message

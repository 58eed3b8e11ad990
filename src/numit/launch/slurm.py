"""Getting SLURM's own reason for a failure to the user, which Snakemake 9.27 loses for groups."""

import re
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numit.errors import InputError


def _require_account(account: str) -> None:
    """The plugin makes this check too, but hangs when it fails for a group."""
    from snakemake.logging import logger
    from snakemake_executor_plugin_slurm.accounts import validate_account
    from snakemake_interface_common.exceptions import WorkflowError

    try:
        validate_account(account, logger)
    except WorkflowError as error:
        cause = " ".join(str(error).split())
        raise InputError(
            f"SLURM refuses the account {account!r}: {cause} Correct `slurm_account`."
        ) from None


def require_accepted(places: Iterable[tuple[Any, Any]]) -> None:
    """Ask SLURM about each account and partition, before anything is submitted."""
    for accounts, partition in set(places):
        names = re.findall(r"[^,\s]+", str(accounts or ""))
        for name in names:
            _require_account(name)
        if partition:
            command = [
                "sbatch",
                "--test-only",
                "--time=1",
                f"--partition={partition}",
                "--wrap=true",
            ]
            command += [f"--account={name}" for name in names[:1]]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            # A site may refuse this bare job for other reasons, which need not hold for ours.
            if done.returncode and "invalid partition" in done.stderr.lower():
                reason = " ".join(done.stderr.split())
                raise InputError(f"SLURM says: {reason}. Correct `slurm_partition`.")


def _refused_its_input(job: Any) -> bool:
    logs = (Path(log) for member in job.jobs for log in member.log)
    return any(log.exists() and "InputError" in log.read_text(errors="replace") for log in logs)


def explain_group_failures() -> None:
    """Print the message that Snakemake drops, and retry only what more room could mend."""
    from snakemake.jobs import GroupJob
    from snakemake.logging import logger

    log_error = GroupJob.log_error

    def with_message(job: Any, msg: str | None = None, *args: Any, **kwargs: Any) -> None:
        reason = " ".join((msg or "").partition("sbatch call:")[0].split())
        is_refusal = "sbatch failed" in reason or "submission failed" in reason
        if is_refusal or _refused_its_input(job):
            job.attempt = job.restart_times + 1
        log_error(job, msg, *args, **kwargs)
        remedy = "Trying again with twice the time and memory."
        if job.attempt > job.restart_times:
            remedy = "Change `--cores`, `--default-resources` or `--set-resources`." * is_refusal
        logger.error(f"SLURM: {reason} {remedy}", extra={"is_slurm_reason": True})

    GroupJob.log_error = with_message

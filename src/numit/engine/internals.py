"""Every use of Snakemake's private names: a few facts that we read, and three patches.

A patch makes a run quicker or its failure clearer, and decides no result. One that does not fit
says so, and `NUMIT_PLAIN_SNAKEMAKE=1` turns all off. They were made for Snakemake 9.27 and its
SLURM plugin 2.8.
"""

import os
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from inspect import signature
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from numit.engine.forking import run_forked
from numit.engine.memory import find_usable_megabytes
from numit.locations import ROOT

# What a script's `snakemake` object imports, which is worth having before a fork.
IMPORTED_BY_SCRIPTS = ("snakemake.io", "snakemake.iocontainers", "snakemake.logging")
_DOWNLOADS_AT_ONCE = 3
_DEFAULT_RATE_LIMIT = 100, 1  # Jobs, and seconds.
_FEWEST_TO_FORK = 5  # jobs, as their parent imports what any job could need


def get_executor_name(workflow: Any) -> str | None:
    """Return the executor's name, or None where nothing is executed, as for a report."""
    return getattr(workflow.executor_plugin, "name", None)


def is_planning(workflow: Any) -> bool:
    """Tell whether this Snakemake plans the run. On a cluster's node it only runs given jobs."""
    return getattr(workflow, "is_main_process", True)


def get_config_files(workflow: Any) -> list[Path]:
    """Return the files that `--configfile` names."""
    return list(map(Path, getattr(workflow, "overwrite_configfiles", None) or ()))


def get_config_changes(workflow: Any) -> list[str]:
    """Return the entries of `--config`."""
    return list(getattr(workflow.config_settings, "config_args", None) or ())


def get_cores(workflow: Any) -> int:
    """Return the value of `--cores`, or 0 if there is none."""
    return workflow.resource_settings.cores or 0


def get_rule_name(rule: Any) -> str:
    """Return the name that one of `rules` has in the workflow, where a module may rename it."""
    return rule.rule.name


def get_snakefile(workflow: Any) -> Path:
    """Return the Snakefile that the run began with, which may have ours as a module."""
    return Path(workflow.main_snakefile)


def parse_options(options: list[str], profiles: Sequence[str] = ()) -> Any:
    """Parse a command line as Snakemake does, with these profiles filling in what it omits."""
    return resolve_name("snakemake.cli:get_argument_parser")(profiles).parse_args(options)


def read_profile_keys(profiles: Sequence[str]) -> set[str]:
    """Return the keys that these profiles set, each in all its spellings."""
    parser = resolve_name("snakemake.cli:get_argument_parser")(profiles)
    parser.parse_args([])
    keys: set[str] = set()
    for source, settings in parser.get_source_to_settings_dict().items():
        if source.startswith("config_file"):
            for action, _ in settings.values():
                keys.update(flag.lstrip("-") for flag in action.option_strings)
    return keys


@cache
def _report_misfit(patch: str, reason: str) -> None:
    message = f"numit's patch {patch.strip('_')} does not fit this Snakemake, and is off: {reason}"
    resolve_name("snakemake.logging:logger").warning(message)


def _wrap(target: str, first_parameters: str, wrapper: Callable[..., Any]) -> None:
    """Replace a function or property by `wrapper`, which gets the original as its first argument.

    Raise a TypeError unless the original's parameters start with the names in `first_parameters`.
    """
    owner_name, _, name = target.rpartition(".")
    owner = resolve_name(owner_name)
    original = getattr(owner, name)
    function = original.fget if isinstance(original, property) else original
    parameters = " ".join(signature(function).parameters)  # type: ignore[arg-type]
    if not parameters.startswith(first_parameters):
        raise TypeError(f"{target} takes other parameters.")

    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        return wrapper(function, *arguments, **keywords)

    setattr(owner, name, wrapped if function is original else property(wrapped))


def _fork_jobs(workflow: Any) -> None:
    """Start our scripts as forks, because importing takes longer than most jobs' work.

    A job with an environment is left alone.
    """

    def execute(original: Any, script: Any, fname: str, *arguments: Any, **keywords: Any) -> None:
        can_fork = False
        try:
            isolation = [
                script.conda_env,
                script.container_img,
                script.env_modules,
                script.shadow_dir,
            ]
            is_ours = Path(script.local_path).parent.resolve() == ROOT / "scripts"
            is_plain = script.threads == 1 and not (any(isolation) or script.bench_record)
            can_fork = is_ours and is_plain and len(workflow.dag) >= _FEWEST_TO_FORK
        except (AttributeError, TypeError) as error:  # Snakemake's pull request 3339 drops some.
            _report_misfit(_fork_jobs.__name__, str(error))
        if not (can_fork and run_forked(fname)):
            original(script, fname, *arguments, **keywords)

    _wrap("snakemake.script:PythonScript.execute_script", "self fname", execute)


def _notice_a_cancellation(_: Any) -> None:
    """Cut each of SLURM's job states to its first word.

    The plugin matches states exactly, so it would wait for ever on "CANCELLED by 0".
    """

    async def query_states(original: Any, *arguments: Any, **keywords: Any) -> Any:
        answer = await original(*arguments, **keywords)
        try:
            states = answer[0] or {}
            states.update({job: state.partition(" ")[0] for job, state in states.items()})
        except (AttributeError, TypeError, LookupError) as error:
            _report_misfit(_notice_a_cancellation.__name__, str(error))
        return answer

    _wrap("snakemake_executor_plugin_slurm.query_job_status", "command", query_states)


def _explain_a_groups_failure(_: Any) -> None:
    """Show why a group failed, and try it again only if more time or memory could help.

    Snakemake drops SLURM's reason, and tries again whatever the reason was.
    """
    logger = resolve_name("snakemake.logging:logger")
    log_once = cache(partial(logger.error, extra={"is_for_user": True}))

    def explain(group: Any, message: str) -> None:
        reason = " ".join(re.split("sbatch call:|For further", message)[0].split())
        logs = (Path(log).read_bytes() for log in group.log if Path(log).exists())
        asked = group.resources
        remedy = ""
        if re.search("sbatch failed|submission failed", reason):
            remedy = (
                f"It asked for {asked.runtime} minutes, {asked._cores} CPUs and {asked.mem_mb} "
                "MB. Check `slurm_account`, `slurm_partition`, `--cores` and the resources."
            )
        elif "CANCELLED" in reason:
            remedy = "It was cancelled, so the run ends. Repeat your command to go on."
        if remedy or any(b"InputError" in log for log in logs):
            group.attempt = group.restart_times + 1  # This uses up its retries.
        elif group.attempt <= group.restart_times:
            remedy = "Trying again with twice the time and memory."
        log_once(f"Error: {reason} {remedy}")

    def log_error(
        original: Any, group: Any, msg: str | None = None, *arguments: Any, **keywords: Any
    ) -> None:
        original(group, msg, *arguments, **keywords)
        try:
            explain(group, msg or "")
        except (AttributeError, TypeError) as error:
            _report_misfit(_explain_a_groups_failure.__name__, str(error))

    _wrap("snakemake.jobs:GroupJob.log_error", "self msg", log_error)
    # The plugin names the rule of a job whose account is refused, and hangs if there is none.
    group_class = resolve_name("snakemake.jobs:GroupJob")
    if not hasattr(group_class, "rule"):
        group_class.rule = property(lambda group: next(iter(group.jobs)).rule)


_PATCHES: dict[str, list[Callable[[Any], None]]] = {
    "local": [_fork_jobs],
    "slurm": [_notice_a_cancellation, _explain_a_groups_failure],
}


def _lift_default_rate_limit(workflow: Any) -> None:
    """Start local jobs at any rate, unless the user has set one. No option can say that.

    Under a limit, each round of scheduling repeats itself every second from then on. That took a
    third of the default run's CPU time.
    """
    settings = workflow.scheduling_settings
    limit = getattr(settings, "max_jobs_per_timespan", None)
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE_LIMIT:
        settings.max_jobs_per_timespan = None


def adapt_snakemake(workflow: Any) -> None:
    """Set the limits of local jobs and of downloads, and apply this executor's patches."""
    executor = get_executor_name(workflow) or ""
    if executor == "local" and is_planning(workflow) and "mem_mb" not in workflow.global_resources:
        # As `--resources` would, so that any number of cores is safe.
        workflow.register_resource("mem_mb", find_usable_megabytes())
    if executor == "local":
        _lift_default_rate_limit(workflow)
    if "downloads" not in workflow.global_resources:
        workflow.register_resource("downloads", _DOWNLOADS_AT_ONCE)
    if os.environ.get("NUMIT_PLAIN_SNAKEMAKE", "0") not in ("", "0"):
        return
    for patch in _PATCHES.get(executor, ()):
        try:
            patch(workflow)
        except (ImportError, AttributeError, TypeError) as error:
            _report_misfit(patch.__name__, str(error))

"""Every use of Snakemake's private names: a few facts that we read, and optional patches.

A patch makes a run quicker or its failure clearer, and decides no result. One that does not fit
steps aside, and `NUMIT_PLAIN_SNAKEMAKE=1` turns all off. They were made for Snakemake 9.27 and its
SLURM plugin 2.8.
"""

import gc
import os
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import lru_cache
from inspect import signature
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from numit.engine.forking import run_forked
from numit.engine.memory import find_usable_megabytes
from numit.engine.needs import submission_minutes
from numit.locations import ROOT

IMPORTED_BY_SCRIPTS = ("snakemake.iocontainers", "snakemake.logging")  # Worth having before a fork.
_FEWEST_TO_FORK = 5  # jobs, as their parent imports what any job could need


def executor(workflow: Any) -> str | None:
    """None where nothing is executed, as for a report."""
    return getattr(workflow.executor_plugin, "name", None)


def is_planning(workflow: Any) -> bool:
    """False on a cluster's node, where Snakemake runs the jobs that it was given."""
    return getattr(workflow, "is_main_process", True)


def config_files(workflow: Any) -> list[Path]:
    return list(map(Path, getattr(workflow, "overwrite_configfiles", None) or ()))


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


def _wrap(target: str, start: str, wrapper: Callable[..., Any]) -> None:
    """`wrapper` gets the original first. That fits if its parameters `start` with these."""
    place, _, name = target.rpartition(".")
    original = getattr(owner := resolve_name(place), name)
    function = original.fget if isinstance(original, property) else original
    if not " ".join(signature(function).parameters).startswith(start):  # type: ignore[arg-type]
        raise TypeError(f"{target} takes other parameters.")

    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        return wrapper(function, *arguments, **keywords)

    setattr(owner, name, wrapped if function is original else property(wrapped))


def _plan_quicker(_: Any) -> None:
    """Snakemake reads signatures and looks for the script anew for every job."""
    gc.set_threshold(200_000)  # Planning makes millions of objects and little garbage.
    remembered = lru_cache(maxsize=2048)(lambda read, function: read(function))

    def parameters(read: Any, function: Any) -> Any:
        return remembered(read, function) if isinstance(function, Hashable) else read(function)

    def check_script(check: Any, own: Any, job: Any) -> None:
        if not str(getattr(getattr(job, "rule", None), "script", "")).startswith("../../scripts/"):
            check(own, job)

    for module in ("common", "rules"):
        _wrap(f"snakemake.{module}.get_function_params", "func", parameters)
    _wrap("snakemake.dag:ScriptProcessor.process_job", "self job", check_script)


def _find_producers_quicker(workflow: Any) -> None:
    """Snakemake looks rules up by how their outputs start, and all of ours start alike."""

    def index(plain: Any, own: Any, rules: Any) -> None:
        plain(own, rules := list(rules))
        with suppress(AttributeError):
            ends = [(str(out.constant_suffix()), rule) for rule in rules for out in rule.products()]

            @lru_cache(maxsize=4096)
            def ending_in(name: str) -> set[Any]:
                return {rule for end, rule in ends if name.endswith(end.rpartition("/")[2])}

            # These are only candidates, which Snakemake goes on to match in full.
            own.match = lambda path: ending_in(str(path).rpartition("/")[2])

    _wrap("snakemake.output_index:OutputIndex.__init__", "self rules", index)
    workflow.dag.update_output_index()


def _fork_jobs(workflow: Any) -> None:
    """Importing takes longer than most jobs' work. A job with an environment is left alone."""

    def execute(plain: Any, script: Any, fname: str, *more: Any, **keywords: Any) -> None:
        can_fork = False
        with suppress(AttributeError, TypeError):  # Snakemake's pull request 3339 drops some.
            apart = script.conda_env, script.container_img, script.env_modules, script.shadow_dir
            is_ours = Path(script.local_path).parent.resolve() == ROOT / "scripts"
            is_plain = script.threads == 1 and not (any(apart) or script.bench_record)
            can_fork = is_ours and is_plain and len(workflow.dag) >= _FEWEST_TO_FORK
        if not (can_fork and run_forked(fname)):
            plain(script, fname, *more, **keywords)

    _wrap("snakemake.script:PythonScript.execute_script", "self fname", execute)


def _share_the_machine(workflow: Any) -> None:
    """Make the jobs share the memory that we may use, however many cores are asked for."""
    if "mem_mb" not in workflow.global_resources:
        megabytes = find_usable_megabytes(is_submission=not is_planning(workflow))
        workflow.register_resource("mem_mb", megabytes)
    scheduling = workflow.scheduling_settings
    # The default limit on job starts adds a timer for each, until the scheduler takes a whole core.
    limit = scheduling.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduling.max_jobs_per_timespan = None
    # Weighing every ready job whenever one ends would take the square of their number.
    scheduling.subsample = scheduling.subsample or 32 + 2 * (workflow.resource_settings.cores or 1)


def _use_the_reserved_cpus(_: Any) -> None:
    """A group runs one job at a time, and stops at a failure (plugin 469, Snakemake 4223)."""

    def arguments(plain: Any, own: Any) -> Any:
        return "--keep-going" if "slurm-jobstep" in plain(own) else plain(own)

    _wrap("snakemake_executor_plugin_slurm:Executor.additional_general_args", "self", arguments)


def _ask_for_the_time_needed(_: Any) -> None:
    """A group adds up whole minutes for jobs of a second, and has none to spare for its start."""

    def resources(plain: Any, group: Any) -> Any:
        found = plain(group)
        with suppress(AttributeError, TypeError):
            levels = [[job.resources.runtime for job in level] for level in group.toposorted]
            minutes = submission_minutes(levels, found._cores, group.attempt)
            return type(found)(fromdict=dict(found.items()) | {"runtime": minutes})
        return found

    _wrap("snakemake.jobs:GroupJob.resources", "self", resources)


def _notice_a_cancellation(_: Any) -> None:
    """The plugin matches states exactly, so it would wait for ever on "CANCELLED by 0"."""

    async def query(plain: Any, *arguments: Any, **keywords: Any) -> Any:
        found = await plain(*arguments, **keywords)
        with suppress(AttributeError, TypeError, LookupError):
            found[0].update({job: state.partition(" ")[0] for job, state in found[0].items()})
        return found

    _wrap("snakemake_executor_plugin_slurm.query_job_status", "command", query)


def _explain_a_groups_failure(_: Any) -> None:
    """Snakemake drops SLURM's reason, and tries again what no more time or memory can mend."""
    say = lru_cache(resolve_name("snakemake.logging:logger").error)

    def log_error(plain: Any, group: Any, msg: str | None = None, *more: Any, **keys: Any) -> None:
        plain(group, msg, *more, **keys)
        reason = " ".join(re.split("sbatch call:|For further", msg or "")[0].split())
        with suppress(AttributeError, TypeError):
            logs = (Path(log).read_bytes() for log in group.log if Path(log).exists())
            remedy, asked = "", group.resources
            if re.search("sbatch failed|submission failed", reason):
                remedy = (
                    f"It asked for {asked.runtime} minutes, {asked._cores} CPUs and {asked.mem_mb} "
                    "MB. Check `slurm_account`, `slurm_partition`, `--cores` and the resources."
                )
            elif "CANCELLED" in reason:
                remedy = "It was cancelled, so the run ends. Repeat your command to go on."
            if remedy or any(b"InputError" in log for log in logs):
                group.attempt = group.restart_times + 1
            elif group.attempt <= group.restart_times:
                remedy = "Trying again with twice the time and memory."
            say(f"Error: {reason} {remedy}")

    _wrap("snakemake.jobs:GroupJob.log_error", "self msg", log_error)
    # The plugin names the rule of a job whose account is refused, and hangs if there is none.
    if not hasattr(groups := resolve_name("snakemake.jobs:GroupJob"), "rule"):
        groups.rule = property(lambda group: next(iter(group.jobs)).rule)


_PATCHES = {
    "local": (_fork_jobs, _share_the_machine),
    "slurm": (
        *(_use_the_reserved_cpus, _ask_for_the_time_needed),
        *(_notice_a_cancellation, _explain_a_groups_failure),
    ),
}


def apply_patches(workflow: Any) -> None:
    if os.environ.get("NUMIT_PLAIN_SNAKEMAKE", "0") in ("", "0"):
        for patch in (
            _plan_quicker,
            _find_producers_quicker,
            *_PATCHES.get(executor(workflow) or "", ()),
        ):
            with suppress(ImportError, AttributeError, TypeError):
                patch(workflow)

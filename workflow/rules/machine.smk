# Fitting a run to the machine or the cluster that it is on.

import atexit

import psutil

from numit.launch import locks, slurm
from numit.launch.job import make_python_callable

make_python_callable()


def executor():
    """None where nothing is executed, as for a report."""
    plugin = workflow.executor_plugin
    return plugin and plugin.name


def fit_to_machine():
    if executor() == "slurm":
        slurm.explain_group_failures()
    elif executor() == "local":
        # However many cores are asked for, the jobs share the memory that the machine has.
        if "mem_mb" not in workflow.global_resources:
            workflow.register_resource("mem_mb", int(0.8 * psutil.virtual_memory().total / 2**20))
        # The default limit on job starts adds a timer for every job, and these wake the scheduler
        # until it takes a whole core. The setting allows None, but the command line does not.
        if getattr(workflow.scheduling_settings.max_jobs_per_timespan, "max_jobs", 0) == 100:
            workflow.scheduling_settings.max_jobs_per_timespan = None
    atexit.register(explain_lock, Path.cwd())


def explain_lock(folder):
    """Snakemake's own message names neither the other study nor `--resume`."""
    if not STARTED and (reason := locks.why_locked(folder)):
        print(reason, file=sys.stderr)


STARTED = []


onstart:
    STARTED.append(locks.announce(settings["study"]).absolute())
    atexit.register(STARTED[0].unlink, missing_ok=True)

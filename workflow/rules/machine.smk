# Fitting a run to the machine or the cluster that it is on.

import atexit
import os
import time

import psutil
from snakemake.common import NOTHING_TO_BE_DONE_MSG

from numit.engine import forking, locks, slurm
from numit.engine.job import QUIET, make_python_callable
from numit.engine.ending import ending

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
        scheduling = workflow.scheduling_settings
        if getattr(scheduling.max_jobs_per_timespan, "max_jobs", 0) == 100:
            scheduling.max_jobs_per_timespan = None
        # Weighing every ready job whenever one ends would take the square of their number.
        scheduling.subsample = scheduling.subsample or 32 + 2 * (
            workflow.resource_settings.cores or 1
        )
    if executor() not in (None, "touch"):
        atexit.register(last_words, Path.cwd())


def last_words(folder):
    """After Snakemake's own. Its message on a lock names neither the other study nor `--resume`."""
    dag = workflow.dag
    if executor() != "dryrun" and "seconds" in RUN:
        outputs = [str(folder / job.output[0]) for job in dag.jobs if job.output]
        print(ending(outputs, NOTES, RUN["seconds"]), file=sys.stderr)
    elif not RUN and (reason := locks.why_locked(folder)):
        print(reason, file=sys.stderr)
    elif "log" in RUN and QUIET in os.environ:
        print(f"The whole log is {RUN['log']}", file=sys.stderr)
    elif executor() == "dryrun":
        print(
            *(f"Note: {note}\n" for own in NOTES.values() for note in own),
            sep="",
            end="",
            file=sys.stderr,
        )


RUN = {}
FEWEST_TO_FORK = 4  # jobs, as their parent imports what any job could need


@logger.addFilter
def notice_nothing_to_do(record):
    """No handler is called then, and a run that could not be planned has no jobs either."""
    if record.msg == NOTHING_TO_BE_DONE_MSG:
        RUN["seconds"] = 0
    return True


onstart:
    RUN.update(started=time.monotonic(), log=log[0] if log else ".snakemake/log")
    atexit.register(locks.announce(settings["study"]).absolute().unlink, missing_ok=True)
    if executor() == "local" and len(workflow.dag) > FEWEST_TO_FORK:
        forking.fork_jobs(SCRIPTS)


onsuccess:
    RUN["seconds"] = time.monotonic() - RUN["started"]

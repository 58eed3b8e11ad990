# Running on one machine. Only a run on a cluster has a number of nodes.

import psutil

if workflow.resource_settings.nodes is None:
    # However many cores are asked for, the jobs share the memory that the machine has.
    if "mem_mb" not in workflow.global_resources:
        workflow.register_resource("mem_mb", int(0.8 * psutil.virtual_memory().total / 2**20))

    # Snakemake 9.27's limit of 100 job starts a second has no switch. It adds a timer for every
    # job that ends, and these wake the scheduler until it takes a whole core.
    onstart:
        if getattr(workflow.scheduler.job_rate_limiter, "max_jobs", None) == 100:
            workflow.scheduler.job_rate_limiter = None

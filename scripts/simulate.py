"""Write one simulated subject's recordings."""

from numit.cohort.simulate import simulate_files
from numit.engine.job import record_job

with record_job(snakemake):
    group, subject = snakemake.wildcards.group, snakemake.wildcards.subject
    simulate_files(snakemake.output, group, subject, snakemake.params.simulation)

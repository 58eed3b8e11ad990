"""Write the list of a dataset's files."""

from numit.cohort.download import write_listing
from numit.engine.job import record_job

with record_job(snakemake):
    write_listing(snakemake.output[0], **snakemake.params.download)

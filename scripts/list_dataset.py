"""Write the list of a dataset's files."""

from numit.cohort.download import write_listing
from numit.engine.job import job

with job(snakemake):
    write_listing(snakemake.output[0], **snakemake.params.download)

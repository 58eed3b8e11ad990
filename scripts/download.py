"""Fetch one file of a dataset."""

from numit.cohort.download import fetch_listed
from numit.engine.job import record_job

with record_job(snakemake):
    fetch_listed(snakemake.input.listing, snakemake.wildcards.name, snakemake.output[0])

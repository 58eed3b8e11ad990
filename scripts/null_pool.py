"""Gather the fitted models from which a study's own null is drawn."""

from numit.engine.job import record_job
from numit.stages.fits import load_fits
from numit.stages.null_pool import pool_baselines, save_pool

with record_job(snakemake):
    paths = snakemake.input.models
    save_pool(snakemake.output[0], pool_baselines(map(load_fits, paths), len(paths)))

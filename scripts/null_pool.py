from numit.engine.job import job
from numit.stages.fit_var import load_fits
from numit.stages.null_table import save_pool

with job(snakemake):
    paths = snakemake.input.models
    save_pool(
        snakemake.output[0], (next(iter(load_fits(p).models.values())) for p in paths), len(paths)
    )

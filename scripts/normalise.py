from numit.engine.job import job
from numit.stages.normalise import normalise
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with job(snakemake):
    raw, null = read_raw_atoms(snakemake.input.raw), load_null(snakemake.input.null)
    write_subsets(snakemake.output[0], normalise(raw, null))

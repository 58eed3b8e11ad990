from numit.launch.job import logged
from numit.stages.normalise import normalise
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with logged(snakemake.log[0]):
    raw, null = read_raw_atoms(snakemake.input.raw), load_null(snakemake.input.null)
    write_subsets(snakemake.output[0], normalise(raw, null))

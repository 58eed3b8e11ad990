from numit.engine.job import job
from numit.files.atomic import write_text
from numit.stages.normalise import normalise
from numit.stages.null_table import load_null
from numit.stages.subset_tables import format_subsets, read_raw_atoms

with job(snakemake):
    raw, null = read_raw_atoms(snakemake.input.raw), load_null(snakemake.input.null)
    write_text(snakemake.output[0], format_subsets(normalise(raw, null)))

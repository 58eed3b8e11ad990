from numit.launch.job import job
from numit.stages.apply_control import load_changes
from numit.stages.compare_controlled import compare_controlled
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms, write_subsets

with job(snakemake):
    plain, null = read_raw_atoms(snakemake.input.raw), load_null(snakemake.input.null)
    changes = load_changes(snakemake.input.changes)
    raw, compared = compare_controlled(plain, changes, null=null, **snakemake.params.subsets)
    write_subsets(snakemake.output.raw, raw)
    write_subsets(snakemake.output.differences, compared)

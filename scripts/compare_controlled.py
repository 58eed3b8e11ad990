"""Write one subject's differences between conditions under each control."""

from numit.engine.job import record_job
from numit.files.atomic import write_text
from numit.stages.apply_control import load_changes
from numit.stages.compare_controlled import tabulate_controlled
from numit.stages.fits import load_fits
from numit.stages.null_table import load_null
from numit.stages.subset_tables import read_raw_atoms

with record_job(snakemake):
    files = snakemake.input
    texts = tabulate_controlled(
        load_fits(files.models),
        read_raw_atoms(files.raw),
        list(map(load_changes, files.changes)),
        null=load_null(files.null),
        **snakemake.params.subsets,
    )
    for name, text in texts.items():
        write_text(snakemake.output[name], text)

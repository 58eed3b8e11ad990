"""Write each region's position and network."""

from numit.engine.job import record_job
from numit.files.tsv import write_tsv
from numit.stages.epochs_file import load_outlines
from numit.tables.regions import tabulate_regions

with record_job(snakemake):
    subjects = map(load_outlines, snakemake.input.epochs)
    write_tsv(snakemake.output[0], tabulate_regions(subjects, snakemake.params.regions))

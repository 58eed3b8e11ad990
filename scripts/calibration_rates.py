"""Write how often each comparison found an effect in the calibration's cohorts."""

from numit.calibration.rates import tabulate_calibration
from numit.engine.job import record_job
from numit.files.tsv import read_tables, write_tsv

with record_job(snakemake):
    for name, table in tabulate_calibration(read_tables(*snakemake.input.tables)).items():
        write_tsv(snakemake.output[name], table)

from numit.controls.calibration import reading_rates, rejection_rates
from numit.files.tsv import read_tables, write_tsv
from numit.launch.job import job

with job(snakemake):
    cohorts = read_tables(snakemake.input.tables)
    write_tsv(snakemake.output.rates, rejection_rates(cohorts))
    write_tsv(snakemake.output.readings, reading_rates(cohorts))

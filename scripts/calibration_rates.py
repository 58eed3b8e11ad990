from numit.calibration.cohorts import reading_rates, rejection_rates
from numit.engine.job import job
from numit.files.tsv import read_tables, write_tsv

with job(snakemake):
    cohorts = read_tables(snakemake.input.tables)
    write_tsv(snakemake.output.rates, rejection_rates(cohorts))
    write_tsv(snakemake.output.readings, reading_rates(cohorts))

from numit.calibration.rates import reading_rates, rejection_rates, survival_rates
from numit.engine.job import job
from numit.files.tsv import read_tables, write_tsv
from numit.tables.selection import where

with job(snakemake):
    cohorts = read_tables(snakemake.input.tables)
    write_tsv(snakemake.output.survival, survival_rates(cohorts))
    design = "pairs" if "pairs" in set(cohorts["design"]) else "groups"
    in_detail = where(cohorts, measure="mmi", design=design)
    write_tsv(snakemake.output.rates, rejection_rates(in_detail))
    write_tsv(snakemake.output.readings, reading_rates(in_detail))

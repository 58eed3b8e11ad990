from numit.cohort.contrasts import Contrast
from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.group_tests import group_tests

with job(snakemake):
    contrasts = [Contrast(**fields) for fields in snakemake.params.contrasts]
    table = group_tests(read_table(snakemake.input.table), contrasts, snakemake.params.covariates)
    write_tsv(snakemake.output[0], table)

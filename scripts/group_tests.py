from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.group_tests import tabulate_group_tests

with job(snakemake):
    values = read_table(snakemake.input.table)
    write_tsv(snakemake.output[0], tabulate_group_tests(values, snakemake.params.contrasts))

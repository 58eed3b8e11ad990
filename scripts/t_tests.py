from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.t_tests import t_tests

with job(snakemake):
    write_tsv(snakemake.output[0], t_tests(read_table(snakemake.input.differences)))

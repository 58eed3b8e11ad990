"""Write the t-test of each difference."""

from numit.engine.job import record_job
from numit.files.tsv import read_table, write_tsv
from numit.tables.t_tests import tabulate_t_tests

with record_job(snakemake):
    differences = read_table(snakemake.input.differences)
    write_tsv(snakemake.output[0], tabulate_t_tests(differences, snakemake.params.contrasts))

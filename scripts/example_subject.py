"""Write the subsets of the subject that Fig. 6 shows."""

from numit.engine.job import record_job
from numit.files.tsv import read_table, write_tsv
from numit.paper.example import tabulate_example

with record_job(snakemake):
    tables = map(read_table, snakemake.input.tables)
    write_tsv(snakemake.output[0], tabulate_example(tables, snakemake.params.baseline))

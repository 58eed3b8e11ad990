"""Write each subject's mean atoms."""

from numit.engine.job import record_job
from numit.files.tsv import read_table, write_tsv
from numit.tables.means import tabulate_means

with record_job(snakemake):
    tables = map(read_table, snakemake.input.tables)
    write_tsv(snakemake.output[0], tabulate_means(tables, snakemake.params.conditions))

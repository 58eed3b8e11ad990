"""Write each subject's condition minus baseline."""

from numit.engine.job import record_job
from numit.files.tsv import read_table, write_tsv
from numit.tables.means import tabulate_differences

with record_job(snakemake):
    means = read_table(snakemake.input.means)
    write_tsv(snakemake.output[0], tabulate_differences(means, snakemake.params.baseline))

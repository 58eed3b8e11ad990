from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.means import subject_means
from numit.tables.selection import order_by_condition

with job(snakemake):
    means = subject_means(map(read_table, snakemake.input.tables))
    write_tsv(snakemake.output[0], order_by_condition(means, snakemake.params.conditions))

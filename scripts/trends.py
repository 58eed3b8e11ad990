from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.trends import tabulate_trends

with job(snakemake):
    means = read_table(snakemake.input.means)
    write_tsv(snakemake.output[0], tabulate_trends(means, **snakemake.params.trend))

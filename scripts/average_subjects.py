from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.summaries.means import subject_means

with job(snakemake):
    write_tsv(snakemake.output[0], subject_means(map(read_table, snakemake.input.tables)))

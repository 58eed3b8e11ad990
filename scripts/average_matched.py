from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.summaries.means import subject_means

with job(snakemake):
    # These tables hold differences already, and the two sides have the same TMI.
    means = subject_means(map(read_table, snakemake.input.tables))
    write_tsv(snakemake.output[0], means[means["atom"] != "tmi"])

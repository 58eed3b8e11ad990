from numit.files.tsv import read_table, write_tsv
from numit.launch.job import logged
from numit.summaries.means import subject_means

with logged(snakemake.log[0]):
    write_tsv(snakemake.output[0], subject_means(map(read_table, snakemake.input.tables)))

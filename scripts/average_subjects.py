from numit.files.tsv import read_table, write_tsv
from numit.launch.job import logged
from numit.summaries.means import differences, subject_means

with logged(snakemake.log[0]):
    means = subject_means(map(read_table, snakemake.input))
    write_tsv(snakemake.output.means, means)
    write_tsv(snakemake.output.differences, differences(means, **snakemake.params.design))

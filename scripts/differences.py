from numit.files.tsv import read_table, write_tsv
from numit.launch.job import logged
from numit.summaries.means import differences

with logged(snakemake.log[0]):
    means = read_table(snakemake.input.means)
    write_tsv(snakemake.output[0], differences(means, snakemake.params.baseline))

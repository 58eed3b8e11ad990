from numit.files.tsv import read_table, write_tsv
from numit.launch.job import logged
from numit.summaries.t_tests import t_tests

with logged(snakemake.log[0]):
    write_tsv(snakemake.output[0], t_tests(read_table(snakemake.input.differences)))

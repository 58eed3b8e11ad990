import pandas as pd

from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.trends import trends
from numit.tables.unique import summed

with job(snakemake):
    means = read_table(snakemake.input.means)
    write_tsv(
        snakemake.output[0], trends(pd.concat([means, summed(means)]), **snakemake.params.trend)
    )

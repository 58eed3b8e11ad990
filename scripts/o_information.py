import pandas as pd

from numit.engine.job import job
from numit.files.tsv import write_tsv
from numit.stages.load_epochs import load_epochs
from numit.stages.o_information import of_each_subset
from numit.stages.sample_subsets import load_subsets

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    tables = of_each_subset(
        load_epochs(files.epochs), load_subsets(files.subsets), **params.o_information
    )
    write_tsv(snakemake.output[0], pd.concat(pd.DataFrame(params.names | own) for own in tables))

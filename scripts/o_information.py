"""Write the O-information of one subject's subsets."""

from numit.engine.job import record_job
from numit.files.tsv import write_tsv
from numit.stages.epochs_file import load_epochs
from numit.stages.o_information import tabulate_o_information
from numit.stages.sample_subsets import load_subsets

with record_job(snakemake):
    files, params = snakemake.input, snakemake.params
    recordings, subsets = load_epochs(files.epochs), load_subsets(files.subsets)
    table = tabulate_o_information(recordings, subsets, params.names, params.o_information)
    write_tsv(snakemake.output[0], table)

"""Write the paper's regressions of one measure on another."""

from numit.engine.job import record_job
from numit.files.tsv import read_table, write_tsv
from numit.paper.regressions import tabulate_regressions

with record_job(snakemake):
    for name, table in tabulate_regressions(read_table(snakemake.input.differences)).items():
        write_tsv(snakemake.output[name], table)

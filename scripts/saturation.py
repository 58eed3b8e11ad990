from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.saturation import tabulate_saturation

with job(snakemake):
    tables = map(read_table, snakemake.input.tables)
    write_tsv(snakemake.output[0], tabulate_saturation(tables, snakemake.params.conditions))

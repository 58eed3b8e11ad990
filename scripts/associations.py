from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.associations import tabulate_associations

with job(snakemake):
    values = read_table(snakemake.input.effects)
    for name, table in tabulate_associations(values, snakemake.params.outcomes).items():
        write_tsv(snakemake.output[name], table)

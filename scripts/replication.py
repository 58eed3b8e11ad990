from numit.claims.replication import replication
from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv

with job(snakemake):
    tables = {name: read_table(path) for name, path in snakemake.input.items()}
    write_tsv(
        snakemake.output[0], replication(tables, snakemake.params.groups, snakemake.params.caveat)
    )

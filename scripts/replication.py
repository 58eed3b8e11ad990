from numit.engine.job import job, named_inputs
from numit.files.tsv import read_table, write_tsv
from numit.paper.claims.replication import replication

with job(snakemake):
    tables = {name: read_table(path) for name, path in named_inputs(snakemake).items()}
    write_tsv(
        snakemake.output[0],
        replication(tables, snakemake.params.replication, snakemake.params.caveat),
    )

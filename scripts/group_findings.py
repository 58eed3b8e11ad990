from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.findings import tabulate_group_findings

with job(snakemake):
    files = snakemake.input
    settings = {name: value for name, value in snakemake.params.items() if name != "code"}
    others = map(read_table, (files.compared, files.saturation, files.quality))
    for name, table in tabulate_group_findings(
        map(read_table, files.tables), *others, **settings
    ).items():
        write_tsv(snakemake.output[name], table)

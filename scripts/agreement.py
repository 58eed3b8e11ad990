from numit.engine.job import job
from numit.files.tsv import group_by_folder, read_table, read_tables, write_tsv
from numit.tables.agreement import tabulate_agreement

with job(snakemake):
    files = snakemake.input
    tables = tabulate_agreement(
        map(read_table, files.subsets),
        map(read_tables, group_by_folder(files.normalised)),
        read_table(files.o_values),
        read_table(files.atoms),
    )
    for name, table in tables.items():
        write_tsv(snakemake.output[name], table)

from numit.engine.job import job
from numit.files.tsv import read_table, read_tables, write_tsv
from numit.tables.agreement import agreement, paired_up

with job(snakemake):
    files = snakemake.input
    points = paired_up(read_table(files.o_values), read_table(files.atoms))
    each = len(files.normalised) // len(files.subsets)
    subjects = (
        (read_table(path), read_tables(files.normalised[at * each : (at + 1) * each]))
        for at, path in enumerate(files.subsets)
    )
    write_tsv(snakemake.output.points, points)
    write_tsv(snakemake.output.table, agreement(subjects, points))

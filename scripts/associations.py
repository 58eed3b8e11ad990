from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.tables.associations import associations

with job(snakemake):
    tests, points = associations(read_table(snakemake.input.effects), snakemake.params.outcomes)
    write_tsv(snakemake.output.tests, tests)
    write_tsv(snakemake.output.points, points)

from numit.engine.job import job
from numit.files.tsv import read_table, write_tsv
from numit.paper.regressions import regressions

with job(snakemake):
    fits, points = regressions(read_table(snakemake.input.differences))
    write_tsv(snakemake.output.fits, fits)
    write_tsv(snakemake.output.points, points)

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.files.tsv import read_table, write_tsv
from numit.paper.latex import regression_latex
from numit.paper.pooled import pooled_table

with job(snakemake):
    params = snakemake.params
    table = pooled_table(read_table(snakemake.input.points), **params.pooling)
    write_tsv(snakemake.output.tsv, table)
    note = f"{params.banner} Pooled, with a random intercept for each person."
    write_text(snakemake.output.tex, regression_latex(table, params.figures["labels"], note))

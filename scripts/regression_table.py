from numit.engine.job import job
from numit.files.atomic import write_text
from numit.files.tsv import read_table, write_tsv
from numit.paper.latex import regression_latex

with job(snakemake):
    params, regressions = snakemake.params, read_table(snakemake.input.regressions)
    table = regressions[regressions["table"] == params.number]
    write_tsv(snakemake.output.tsv, table)
    write_text(
        snakemake.output.tex,
        regression_latex(table, params.figures["labels"], params.banner),
    )

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.files.latex import latex_table
from numit.files.tsv import write_tsv
from numit.paper.theory.ensembles import gate_table

with job(snakemake):
    table = gate_table()
    write_tsv(snakemake.output.tsv, table)
    caption = "The seven gates of the discrete null."
    write_text(snakemake.output.tex, latex_table(caption, table.columns, table.astype(str).values))

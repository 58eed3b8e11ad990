from pkgutil import resolve_name

from numit.engine.job import job, named_inputs
from numit.files.tsv import read_table
from numit.plots.canvas import Canvas, render
from numit.tables.gaps import find_reason_not_made

with job(snakemake):
    params = snakemake.params
    draw, canvas = resolve_name(params.function), Canvas(**params.canvas)
    tables = {name: read_table(path) for name, path in named_inputs(snakemake).items()}
    if reasons := list(filter(None, map(find_reason_not_made, tables.values()))):
        render(lambda: canvas.notice(reasons[0]), canvas, snakemake.output)
    else:
        render(lambda: draw(canvas, **tables, **params.options), canvas, snakemake.output)

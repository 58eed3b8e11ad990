"""Draw one figure of the catalogue."""

from numit.engine.job import get_tracked_inputs, record_job
from numit.files.tsv import read_table
from numit.plots.canvas import Canvas
from numit.plots.drawing import draw_figure, save_figure

with record_job(snakemake):
    params = snakemake.params
    canvas = Canvas(**params.canvas)
    tables = {name: read_table(path) for name, path in get_tracked_inputs(snakemake).items()}
    figure = draw_figure(params.function, canvas, tables, params.options)
    save_figure(figure, canvas, snakemake.output)

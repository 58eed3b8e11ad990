"""Write the page that leads to all results."""

from pathlib import Path

from numit.engine.job import record_job
from numit.files.atomic import write_text
from numit.page.figures import collect_pictures
from numit.page.index import render_index

with record_job(snakemake):
    files, params = snakemake.input, snakemake.params
    briefs = dict(zip(params.studies, map(Path, files.briefs), strict=True))
    figures = collect_pictures(files.figures, params.captions)
    page = render_index(briefs, figures, Path(files.gates), Path(files.verdicts))
    write_text(snakemake.output[0], page)

from pathlib import Path

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.page.figures import pictures
from numit.page.render import render, shown_table

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    studies = [
        {"name": name, "folder": path.parent.name, "findings": path.read_text("utf-8").splitlines()}
        for name, path in zip(params.studies, map(Path, files.briefs), strict=True)
    ]
    tables = {name: shown_table(Path(files[name])) for name in ("gates", "verdicts")}
    figures = pictures(files.figures, params.captions)
    page = render(
        "index.html", title="Results", banner="", studies=studies, figures=figures, **tables
    )
    write_text(snakemake.output[0], page)

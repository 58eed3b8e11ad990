"""Write a study's page, and its answer as plain text."""

from pathlib import Path

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.page.figures import pictures
from numit.page.study import study_page

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    figures = pictures(files.figures, params.captions)
    page, brief = study_page(Path(files.provenance), files.tables, figures, params.banner)
    write_text(snakemake.output.page, page)
    write_text(snakemake.output.brief, "".join(f"{line}\n" for line in brief))

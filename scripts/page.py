"""Write one table as a page."""

from pathlib import Path

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.page.render import table_page

with job(snakemake):
    write_text(
        snakemake.output[0], table_page(Path(snakemake.input.table), snakemake.params.banner)
    )

"""Write one table as a page."""

from pathlib import Path

from numit.engine.job import record_job
from numit.files.atomic import write_text
from numit.page.render import render_table_page

with record_job(snakemake):
    write_text(
        snakemake.output[0], render_table_page(Path(snakemake.input.table), snakemake.params.banner)
    )

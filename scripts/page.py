from pathlib import Path

from numit.files.atomic import write_text
from numit.files.pages import page
from numit.launch.job import job

with job(snakemake):
    write_text(snakemake.output[0], page(Path(snakemake.input.table), snakemake.params.banner))

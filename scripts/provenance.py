"""Write which settings, software and files made a study's results."""

from numit.engine.job import record_job
from numit.engine.records.provenance import gather_provenance
from numit.files.atomic import write_json

with record_job(snakemake):
    files, run = snakemake.input, dict(snakemake.params.items())
    write_json(snakemake.output[0], gather_provenance(files.tables, files.results, run))

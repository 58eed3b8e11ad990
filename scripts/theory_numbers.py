from pkgutil import resolve_name

from numit.engine.job import job
from numit.files.tsv import write_tsv

with job(snakemake):
    write_tsv(snakemake.output[0], resolve_name(snakemake.params.function)(snakemake.params.theory))

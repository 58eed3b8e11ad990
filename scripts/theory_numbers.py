from pkgutil import resolve_name

from numit.files.tsv import write_tsv
from numit.launch.job import job

with job(snakemake):
    write_tsv(snakemake.output[0], resolve_name(snakemake.params.function)(snakemake.params.theory))

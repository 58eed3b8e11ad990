import warnings

from numit.errors import InputWarning
from numit.files.tsv import read_tables, write_tsv
from numit.launch.job import logged
from numit.summaries.quality import remarks

with logged(snakemake.log[0]):
    table = read_tables(snakemake.input.tables)
    write_tsv(snakemake.output[0], table)
    for remark in remarks(table):
        warnings.warn(f"{remark} See {snakemake.output[0]}.", InputWarning, stacklevel=1)

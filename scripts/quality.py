import warnings

from numit.engine.job import job
from numit.errors import InputWarning
from numit.files.tsv import read_tables, write_tsv
from numit.summaries.quality import remarks, with_outliers

with job(snakemake):
    spectra = read_tables(snakemake.input.spectra)
    table = with_outliers(read_tables(snakemake.input.tables), spectra)
    write_tsv(snakemake.output.spectra, spectra)
    write_tsv(snakemake.output.table, table)
    for remark in remarks(table):
        warnings.warn(f"{remark} See {snakemake.output.table}.", InputWarning, stacklevel=1)

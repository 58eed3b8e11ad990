import warnings

from numit.engine.job import job
from numit.errors import InputWarning
from numit.files.tsv import read_tables, write_tsv
from numit.tables.quality import remarks, with_outliers
from numit.tables.selection import order_by_condition

with job(snakemake):
    files, conditions = snakemake.input, snakemake.params.conditions
    spectra = order_by_condition(read_tables(files.spectra), conditions)
    table = with_outliers(order_by_condition(read_tables(files.tables), conditions), spectra)
    write_tsv(snakemake.output.spectra, spectra)
    write_tsv(snakemake.output.table, table)
    for remark in remarks(table):
        warnings.warn(f"{remark} See {snakemake.output.table}.", InputWarning, stacklevel=1)

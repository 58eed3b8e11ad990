import warnings

from numit.engine.job import job
from numit.errors import InputWarning, listed
from numit.files.tsv import read_table, write_tsv
from numit.tables.saturation import saturation
from numit.tables.selection import order_by_condition

with job(snakemake):
    table = saturation(map(read_table, snakemake.input.tables))
    write_tsv(snakemake.output[0], order_by_condition(table, snakemake.params.conditions))
    if not (flagged := table[table["saturated"]]).empty:
        atoms = listed((flagged["measure"] + " " + flagged["atom"]).unique())
        message = f"Most quantiles of {atoms} lie at 0 or 1, where differences mean little."
        warnings.warn(f"{message} See {snakemake.output[0]}.", InputWarning, stacklevel=1)

import numpy as np

from numit.engine.job import job
from numit.errors import InputError
from numit.files.tsv import read_rows
from numit.stages.load_epochs import load_epochs
from numit.stages.null_table import load_null
from numit.stages.pair_atoms import equally_long, pair_atoms, save_pairs, series_of
from numit.stages.sample_subsets import load_subsets

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    subsets = load_subsets(files.subsets)
    series = series_of(load_epochs(files.epochs), subsets)
    if params.pairs["measure"] == "ccs" and params.subsets["equal_samples"]:
        others = [float(row["samples"]) for path in files.counts for row in read_rows(path)]
        series = equally_long(series, params.var["order"], others)
    null = load_null(files.null) if files.null else None
    facts, arrays = params.names | params.pairs, {"regions": np.array(subsets.channels)}
    try:
        arrays = pair_atoms(series, **params.pairs, null=null) | arrays
    except InputError as error:
        facts["note"] = f"Subject {params.names['subject']!r}: {error}"
    save_pairs(snakemake.output[0], facts, arrays)

import numpy as np

from numit.engine.job import job
from numit.errors import about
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
    with about(f"Subject {params.names['subject']!r}"):
        arrays = pair_atoms(
            series, **params.pairs, null=load_null(files.null) if files.null else None
        )
    arrays["regions"] = np.array(subsets.channels)
    save_pairs(snakemake.output[0], params.names | params.pairs, arrays)

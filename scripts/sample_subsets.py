from numit.engine.job import job
from numit.files.tsv import read_columns
from numit.stages.load_epochs import load_epochs
from numit.stages.sample_subsets import draw_subsets, save_subsets

with job(snakemake):
    params, recordings = snakemake.params, load_epochs(snakemake.input.epochs)
    counts = [float(n) for path in snakemake.input.counts for n in read_columns(path)["samples"]]
    subsets = draw_subsets(
        recordings,
        params.seed,
        **params.names,
        sizes=params.subsets,
        **params.var,
        elsewhere=counts,
    )
    save_subsets(snakemake.output[0], subsets)

from numit.engine.job import job
from numit.stages.load_epochs import load_epochs
from numit.stages.null_table import load_null
from numit.stages.pair_atoms import pair_atoms, save_pairs
from numit.stages.sample_subsets import load_subsets

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    recordings, subsets = load_epochs(files.epochs), load_subsets(files.subsets)
    arrays = pair_atoms(recordings, subsets, params.pairs["lag"], load_null(files.null))
    save_pairs(snakemake.output[0], params.names | params.pairs, arrays)

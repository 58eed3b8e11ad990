from numit.launch.job import logged
from numit.stages.load_epochs import load_epochs
from numit.stages.sample_subsets import draw_subsets, save_subsets

with logged(snakemake.log[0]):
    params = snakemake.params
    recordings = load_epochs(snakemake.input.epochs)
    subsets = draw_subsets(recordings, params.seed, **params.names, sizes=params.sizes)
    save_subsets(snakemake.output[0], subsets)

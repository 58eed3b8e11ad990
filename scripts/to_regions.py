from numit.engine.job import job
from numit.stages.load_epochs import as_runs, save_checksums, save_epochs
from numit.stages.to_regions import load_regions

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    runs = as_runs(params.runs, files.recordings)
    save_epochs(snakemake.output.epochs, load_regions(runs, params.preprocessing, **params.sources))
    save_checksums(snakemake.output.checksums, files.recordings)

"""Read and clean one subject's recordings."""

from numit.engine.job import record_job
from numit.stages.epochs_file import make_epochs
from numit.stages.load_epochs import from_files, save_checksums

with record_job(snakemake):
    paths = list(snakemake.input.recordings)
    params = snakemake.params
    reading = {name: params[name] for name in ("runs", "preprocessing", "others", "simulated_by")}
    make_epochs(snakemake.output.epochs, from_files, paths=paths, **reading)
    save_checksums(snakemake.output.checksums, paths)

"""Read one subject's sensor recordings, and beamform them to regions."""

from numit.engine.job import record_job
from numit.stages.epochs_file import make_epochs
from numit.stages.load_epochs import save_checksums
from numit.stages.to_regions import from_sensors

with record_job(snakemake):
    paths = list(snakemake.input.recordings)
    params = snakemake.params
    reading = {name: params[name] for name in ("runs", "preprocessing", "sources")}
    make_epochs(snakemake.output.epochs, from_sensors, paths=paths, **reading)
    save_checksums(snakemake.output.checksums, paths)

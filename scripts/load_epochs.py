from pathlib import Path

from numit.cohort.subject import Run
from numit.engine.job import job
from numit.stages.load_epochs import as_runs, load_conditions, save_checksums, save_epochs

with job(snakemake):
    files, params = snakemake.input, snakemake.params
    runs, others = (
        as_runs(params.runs, files.recordings),
        [Run(Path(p), part) for p, part in params.others],
    )
    save_epochs(snakemake.output.epochs, load_conditions(runs, params.preprocessing, others))
    save_checksums(snakemake.output.checksums, files.recordings)

from pathlib import Path

from numit.cohort.subject import Run
from numit.files.sources import checksum
from numit.files.tsv import write_tsv
from numit.launch.job import job
from numit.stages.load_epochs import load_conditions, save_epochs

with job(snakemake):
    paths = list(snakemake.input.recordings)
    runs = {
        condition: [Run(Path(paths[file]), part) for file, part in own]
        for condition, own in snakemake.params.runs
    }
    others = [Run(Path(path), part) for path, part in snakemake.params.others]
    recordings = load_conditions(runs, snakemake.params.preprocessing, others)
    save_epochs(snakemake.output.epochs, recordings)
    checksums = [checksum(Path(path)) for path in paths]
    write_tsv(snakemake.output.checksums, {"path": paths, "sha256": checksums})

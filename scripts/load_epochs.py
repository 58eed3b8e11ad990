from pathlib import Path

from numit.files.sources import checksum
from numit.files.tsv import write_tsv
from numit.launch.job import logged
from numit.stages.load_epochs import load_conditions, save_epochs

with logged(snakemake.log[0]):
    paths = list(snakemake.input.recordings)
    by_condition = dict(zip(snakemake.params.conditions, paths, strict=True))
    recordings = load_conditions(by_condition, snakemake.params.preprocessing)
    save_epochs(snakemake.output.epochs, recordings)
    checksums = [checksum(Path(path)) for path in paths]
    write_tsv(snakemake.output.checksums, {"path": paths, "sha256": checksums})

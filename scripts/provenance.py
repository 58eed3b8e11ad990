import json

from numit.engine.job import job
from numit.files.atomic import write_text
from numit.files.tsv import read_columns

with job(snakemake):
    checksums: dict[str, str] = {}
    for columns in map(read_columns, snakemake.input.tables):
        checksums |= dict(zip(columns["path"], columns["sha256"], strict=True))
    record = {
        "simulated": snakemake.params.simulated,
        "settings": snakemake.params.settings,
        "notes": snakemake.params.notes,
        "software": snakemake.params.software,
        "sha256": checksums,
    }
    write_text(snakemake.output[0], json.dumps(record, indent=1, ensure_ascii=False) + "\n")

import json

from numit.engine.job import job
from numit.engine.records.making import history_of
from numit.engine.records.record import load_record
from numit.files.atomic import write_text
from numit.files.tsv import read_columns
from numit.summaries.provenance import software_that_computed

with job(snakemake):
    checksums: dict[str, str] = {}
    for columns in map(read_columns, snakemake.input.tables):
        checksums |= dict(zip(columns["path"], columns["sha256"], strict=True))
    history = history_of(map(load_record, [*snakemake.input.tables, *snakemake.input.results]))
    record = {
        "simulated": snakemake.params.simulated,
        "settings": snakemake.params.settings,
        "notes": snakemake.params.notes,
        "software": software_that_computed(snakemake.params.software, history["software"]),
        "kept_by_touch": history["kept"],
        "sha256": checksums,
    }
    write_text(snakemake.output[0], json.dumps(record, indent=1, ensure_ascii=False) + "\n")

from numit.engine.job import job
from numit.engine.records.making import history_of, settings_used
from numit.engine.records.record import load_record
from numit.engine.records.software import software_that_computed
from numit.files.atomic import write_json
from numit.files.tsv import read_columns

with job(snakemake):
    checksums: dict[str, str] = {}
    for columns in map(read_columns, snakemake.input.tables):
        checksums |= dict(zip(columns["path"], columns["sha256"], strict=True))
    results = [*snakemake.input.tables, *snakemake.input.results]
    history = history_of(map(load_record, results))
    record = {
        "simulated": snakemake.params.simulated,
        "settings": settings_used(results, snakemake.params.settings),
        "notes": snakemake.params.notes,
        "software": software_that_computed(snakemake.params.software, history["software"]),
        "kept_by_touch": history["kept"],
        "sha256": checksums,
    }
    write_json(snakemake.output[0], record)

"""provenance.json: the settings, software and recordings behind a study's results."""

from collections.abc import Mapping, Sequence
from typing import Any

from numit.engine.records.making import history_of, settings_used
from numit.engine.records.record import load_record
from numit.engine.records.software import software_that_computed
from numit.files.tsv import read_rows


def gather_provenance(
    checksum_tables: Sequence[str], last_results: Sequence[str], run: Mapping[str, Any]
) -> dict[str, Any]:
    """Set what the records of these files say over this `run`'s settings and software."""
    results = [*checksum_tables, *last_results]
    history = history_of(map(load_record, results))
    checksums = (row for path in checksum_tables for row in read_rows(path))
    return {
        "simulated": run["simulated"],
        "settings": settings_used(results, run["settings"]),
        "notes": run["notes"],
        "software": software_that_computed(run["software"], history["software"]),
        "kept_by_touch": history["kept"],
        "sha256": {row["path"]: row["sha256"] for row in checksums},
    }

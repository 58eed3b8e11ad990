"""provenance.json: the settings, software and recordings behind a study's results."""

from collections.abc import Mapping, Sequence
from typing import Any

from numit.engine.records.making import find_settings_used, merge_histories
from numit.engine.records.record import load_record
from numit.engine.records.software import describe_software_used
from numit.files.tsv import read_rows


def gather_provenance(
    checksum_tables: Sequence[str], last_results: Sequence[str], run: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the content of provenance.json.

    The settings and software are those of this `run`, except where the files' records differ.
    """
    results = [*checksum_tables, *last_results]
    history = merge_histories(map(load_record, results))
    checksums = (row for path in checksum_tables for row in read_rows(path))
    return {
        "simulated": run["simulated"],
        "settings": find_settings_used(results, run["settings"]),
        "notes": run["notes"],
        "software": describe_software_used(run["software"], history["software"]),
        "kept_by_touch": history["kept"],
        "sha256": {row["path"]: row["sha256"] for row in checksums},
    }

"""The calibration tables of the manual: `python -m benchmarks.calibration FOLDER_OF_DATA`."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.runs import config, timed
from numit.calibration.planted import CHANGES, parsed_scenario
from numit.files.tsv import read_table

_OF_FMRI = [
    *("no_change", "proportional_noise", "tilted_spectrum", "tilt_and_noise"),
    *("noise_in_a_few_channels", "motion_spikes", "new_reference", "leakage", "shared_signal"),
    *("unequal_runs", "censoring", "lagged_coupling"),
]


def _studies(data: Path) -> dict[str, dict[str, Any]]:
    return {
        "EEG": {
            "recordings": str(data / "eegmat/{subject}_{condition}.edf"),
            "baseline": "1",
            "preprocessing": {"exclude": ["EEG A2-A1", "ECG ECG"], "crop_stop": -2},
            "calibration": {"signals": ["own"]},
        },
        "Propofol": {
            "recordings": str(data / "propofol/{subject}_{condition}.tsv"),
            "baseline": "awake",
            "exclude_subjects": ["sub-10"],  # It lacks a condition.
            "preprocessing": {"sampling_rate": 0.5, "axes": ["sample", "channel"]},
            "calibration": {"signals": ["own"], "changes": _OF_FMRI},
        },
        "ADHD": {
            "recordings": str(data / "adhd/subjects.csv"),
            "reference_group": "Control",
            "preprocessing": {"sampling_rate": 0.4, "axes": ["channel", "sample"]},
            "calibration": {"signals": ["own"], "changes": _OF_FMRI},
        },
        "Simulated": {"measures": ["mmi"], "calibration": {"designs": ["pairs"]}},
    }


def _survival(name: str, settings: dict[str, Any], cohorts: int, folder: Path) -> pd.DataFrame:
    settings["calibration"] |= {"cohorts": cohorts, "subsets": 20}
    options = config(study=name, null_model={"samples": 2000}, **settings)
    timed("run", "calibration", *options, folder=folder)
    table = read_table(folder / "results" / name / "calibration/survival.tsv")
    kinds, changes = zip(*map(parsed_scenario, table["scenario"]), strict=True)
    columns = (
        f"{name}, {design if kind == 'own' else kind}"
        for kind, design in zip(kinds, table["design"], strict=True)
    )
    return table.assign(change=changes, column=list(columns))


def _lines(cells: pd.Series) -> Iterator[str]:
    columns = list(cells.index.unique("column"))
    changes = [c for c in dict.fromkeys([*CHANGES, *cells.index.unique("change")]) if c in cells]
    yield f"| Planted change | {' | '.join(columns)} |"
    yield "|---" * (len(columns) + 1) + "|"
    for change in changes:
        row = (cells[change].get(column, "") for column in columns)
        yield f"| {change.replace('_', ' ').capitalize()} | {' | '.join(row)} |"


def _counts(rows: pd.DataFrame) -> str:
    """Bold is a nuisance that survives in more than one cohort in twenty."""
    return ", ".join(
        f"**{count}**" if row.survival_rate > 0.05 and not row.structural else str(count)
        for row in rows.itertuples()
        for count in [round(row.survival_rate * row.cohorts)]
    )


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.calibration")
    parser.add_argument("data", type=Path, help="a folder with eegmat/, propofol/ and adhd/")
    parser.add_argument("--cohorts", type=int, default=20)
    parser.add_argument("--folder", type=Path, default=Path("results/calibrations"))
    given = parser.parse_args()
    (folder := given.folder.absolute()).mkdir(parents=True, exist_ok=True)
    studies = _studies(given.data.absolute()).items()
    table = pd.concat(_survival(*study, given.cohorts, folder) for study in studies)
    for atom in ("synergy", "redundancy"):
        cells = table[table["atom"] == atom].groupby(["change", "column"], sort=False)
        print(f"\nCohorts of {given.cohorts} in which {atom} survives:\n")
        print(*_lines(cells.apply(_counts)), sep="\n")
    cut = table.query("change in ('no_change', 'unequal_runs', 'censoring')")
    cut = cut.query("measure == 'mmi' and atom == 'synergy'")
    cells = cut.set_index(["change", "column"]).apply(
        lambda row: f"{row.mean_effect:+.3f} ({row.rejection_rate * row.cohorts:.0f})", axis=1
    )
    print("\nThe plain effect on MMI synergy, and the cohorts in which it has p < 0.05:\n")
    print(*_lines(cells.sort_index(level="change", sort_remaining=False)), sep="\n")


if __name__ == "__main__":
    main()

"""What a study's page says of the values and analyses that it lacks."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from numit.cohort.entries import find_recurring_names
from numit.page.comparisons import Tables
from numit.tables.gaps import find_reason_not_made

# For each table: what its rows are, and the column that is empty where a row has no result.
_RESULTS = {
    "effects": ("effects", "p_value"),
    "group_effects": ("differences between groups", "p_value"),
    "interaction": ("tests against independent channels", "p_value"),
    "regressions": ("regressions between measures", "p_value"),
    "table1_pooled": ("pooled regressions", "p_value"),
    "trends": ("tests over the conditions", "p_omnibus"),
    "associations": ("tests of outcomes", "p_value"),
    "region_effects": ("tests of regions", "p_value"),
    "group_region_effects": ("tests of regions between groups", "p_value"),
    "network_tests": ("tests of networks", "p_value"),
    "group_network_tests": ("tests of networks between groups", "p_value"),
    "pair_tests": ("tests of pairs", "p_value"),
    "workspace": ("regions' ranks in the workspace", "gradient"),
}
# Notes that count what was left out of a value that is not empty.
_LEFT_OUT = "left out of"


def _describe_gaps(table: pd.DataFrame, noun: str, column: str) -> Iterator[str]:
    """Count the rows whose `column` is empty by cause, then quote the notes on what was left out.

    `noun` says what the rows are.
    """
    notes = table.get("note", pd.Series("", table.index))
    causes = notes[table[column].isna()]
    if "outcome" in table:
        causes = "for “" + table["outcome"][causes.index] + "”, " + causes
    for cause, count in Counter(causes).items():
        yield f"{count:,} of {len(table):,} {noun} have no result: {cause.rstrip('.')}."
    parts = dict.fromkeys(part for note in notes.unique() for part in note.split("; "))
    yield from (f"{part}." for part in parts if _LEFT_OUT in part)


def _describe_undefined_subsets(means: pd.DataFrame) -> Iterator[str]:
    noted = means[means["note"] != ""].drop_duplicates(["group", "subject"])
    recurring = find_recurring_names(zip(means["group"], means["subject"], strict=True))
    for row in noted.itertuples():
        group = f"{row.group}/" if row.subject in recurring else ""
        yield f"For {group}{row.subject}, {row.note}."


def list_missing(tables: Tables) -> list[str]:
    """Return a sentence for each kind of result that is missing, with its count and its cause."""
    results = dict(_RESULTS)
    if "effects" not in tables:  # Without pairs, the tables of groups repeat the first ones.
        del results["group_region_effects"], results["group_network_tests"]
    not_made = []
    gaps: list[str] = []
    for name, (noun, column) in results.items():
        if name not in tables:
            continue
        if reason := find_reason_not_made(tables[name]):
            not_made.append(reason)
        else:
            gaps += _describe_gaps(tables[name], noun, column)
    subsets = _describe_undefined_subsets(tables["subject_means"])
    return list(dict.fromkeys([*not_made, *gaps, *subsets]))

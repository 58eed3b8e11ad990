"""Averages over subsets, and each subject's differences from the baseline."""

from collections.abc import Iterable

import pandas as pd

KEYS = ["group", "subject", "condition", "measure", "normalisation"]


def value_columns(table: pd.DataFrame) -> list[str]:
    """The atoms of a per-subset table, and its TMI."""
    return [name for name in table if name not in (*KEYS, "subset", "regions_x", "regions_y")]


def _describe_undefined(defined: int, drawn: int) -> str:
    if defined == drawn:
        return ""
    return f"{drawn - defined} of {drawn} subsets are undefined, and left out of the mean"


def subject_means(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One row for each recording, measure, normalisation and atom. TMI counts as a raw atom."""
    means = []
    for table in tables:
        grouped = table.groupby(KEYS, sort=False)
        wide = grouped[value_columns(table)].mean()
        long = wide.rename_axis(columns="atom").stack().rename("value").reset_index()
        defined = grouped[value_columns(table)[0]].count()
        notes = list(map(_describe_undefined, defined, grouped.size()))
        means.append(long.join(defined.to_frame("n_subsets").assign(note=notes), on=KEYS))
    result = pd.concat(means, ignore_index=True)
    return result[(result["atom"] != "tmi") | (result["normalisation"] == "raw")]


def differences(means: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Each other condition minus the baseline, in the same columns."""
    keys = ["group", "subject", "measure", "normalisation", "atom"]
    is_baseline = means["condition"] == baseline
    before = means[is_baseline].set_index(keys)["value"].rename("before")
    paired = means[~is_baseline].join(before, on=keys, validate="many_to_one")
    return paired.assign(value=paired["value"] - paired.pop("before"))

"""subject_means.tsv and differences.tsv: each recording's mean over its subsets, and its change."""

from collections.abc import Iterable, Sequence

import pandas as pd

from numit.stats.contrast import RECORDING, subtract_baseline
from numit.tables.selection import order_by_condition
from numit.tables.values import QUANTITY, list_value_columns

_KEYS = [*RECORDING, "measure", "normalisation"]
_REMARKS = ["n_subsets", "note"]


def _describe_undefined(defined: int, drawn: int) -> str:
    if defined == drawn:
        return ""
    return f"{drawn - defined} of {drawn} subsets are undefined, and left out of the mean"


def average_subsets(subsets: pd.DataFrame) -> pd.DataFrame:
    """Return one subject's means with a column for each atom, and how many subsets they rest on."""
    grouped, columns = subsets.groupby(_KEYS, sort=False), list_value_columns(subsets)
    defined = grouped[columns[0]].count()
    notes = list(map(_describe_undefined, defined, grouped.size()))
    return grouped[columns].mean().assign(n_subsets=defined.to_numpy(), note=notes)


def stack_means(averages: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Give each of the subjects' means a row. The TMI counts as a raw atom."""
    wide = pd.concat(averages)
    values = wide.drop(columns=_REMARKS).rename_axis(columns="atom").stack().rename("value")
    means = values.reset_index().join(wide[_REMARKS], on=_KEYS)
    return means[(means["atom"] != "tmi") | (means["normalisation"] == "raw")]


def tabulate_means(tables: Iterable[pd.DataFrame], conditions: Sequence[str]) -> pd.DataFrame:
    """Average each recording's subsets, for each quantity."""
    return order_by_condition(stack_means(map(average_subsets, tables)), conditions)


def tabulate_differences(means: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Subtract the baseline from each other condition, and keep the columns of the means."""
    changes = subtract_baseline(means.set_index([*RECORDING, *QUANTITY])[["value"]], baseline)
    return means[means["condition"] != baseline].assign(value=changes["value"].to_numpy())

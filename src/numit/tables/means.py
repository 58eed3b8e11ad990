"""subject_means.tsv and differences.tsv: each recording's mean over its subsets, and its change."""

from collections.abc import Iterable, Sequence

import pandas as pd

from numit.stats.contrast import RECORDING, subtract_baseline
from numit.tables.selection import order_by_condition
from numit.tables.values import QUANTITY, list_value_columns

_KEYS = [*RECORDING, "measure", "normalisation"]


def _describe_undefined(defined: int, drawn: int) -> str:
    if defined == drawn:
        return ""
    return f"{drawn - defined} of {drawn} subsets are undefined, and left out of the mean"


def _average_subsets(subsets: pd.DataFrame) -> pd.DataFrame:
    grouped, columns = subsets.groupby(_KEYS, sort=False), list_value_columns(subsets)
    means = grouped[columns].mean().rename_axis(columns="atom").stack().rename("value")
    defined = grouped[columns[0]].count()
    notes = list(map(_describe_undefined, defined, grouped.size()))
    return means.reset_index().join(defined.to_frame("n_subsets").assign(note=notes), on=_KEYS)


def tabulate_means(tables: Iterable[pd.DataFrame], conditions: Sequence[str]) -> pd.DataFrame:
    """Average each recording's subsets, for each quantity. The TMI counts as a raw atom."""
    means = pd.concat(map(_average_subsets, tables), ignore_index=True)
    means = means[(means["atom"] != "tmi") | (means["normalisation"] == "raw")]
    return order_by_condition(means, conditions)


def tabulate_differences(means: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Subtract the baseline from each other condition, and keep the columns of the means."""
    changes = subtract_baseline(means.set_index([*RECORDING, *QUANTITY])[["value"]], baseline)
    return means[means["condition"] != baseline].assign(value=changes["value"].to_numpy())

"""Whether quantiles pile up at 0 or 1, where a difference between conditions means little."""

from collections.abc import Iterable

import pandas as pd

from numit.tables.means import value_columns
from numit.var.atoms import VAR_MEASURES

_EDGE = 0.01
_MOST_AT_EDGES = 0.5
_KEYS = ["group", "condition", "measure", "atom"]


def _counts(table: pd.DataFrame) -> pd.DataFrame:
    quantiles = table[table["normalisation"] == "numit"].dropna(subset=value_columns(table))
    if VAR_MEASURES[quantiles["measure"].iloc[0]].one_unique:
        # One unique atom is zero by definition, so only the other can pile up.
        larger = quantiles[["unique_x", "unique_y"]].max(axis=1)
        quantiles = quantiles.assign(unique_x=larger, unique_y=larger)
    long = quantiles.melt(
        _KEYS[:-1], [name for name in value_columns(table) if name != "tmi"], "atom"
    )
    edges = long.assign(near_0=long["value"] < _EDGE, near_1=long["value"] > 1 - _EDGE, n=1)
    return edges.groupby(_KEYS, sort=False)[["near_0", "near_1", "n"]].sum()


def saturation(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The share of all subsets whose quantile is within 0.01 of either end, flagged above half."""
    totals = pd.concat(map(_counts, tables)).groupby(_KEYS, sort=False).sum()
    shares = totals[["near_0", "near_1"]].div(totals["n"], axis=0).add_prefix("share_")
    return shares.assign(saturated=shares.sum(axis=1) > _MOST_AT_EDGES).reset_index()

"""saturation.tsv: whether quantiles pile up at 0 or 1, where a difference means little."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from numit.errors import quote_names, warn_user
from numit.tables.selection import order_by_condition, where
from numit.tables.values import list_value_columns
from numit.var.atoms import VAR_MEASURES

_EDGE = 0.01
_MOST_AT_EDGES = 0.5
_KEYS = ["group", "condition", "measure", "atom"]


def _count_edges(normalised: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield, for each of one subject's measures, the counts of subsets at either end."""
    atoms = [name for name in list_value_columns(normalised) if name != "tmi"]
    defined = where(normalised, normalisation="numit").dropna(subset=atoms)
    for measure, quantiles in defined.groupby("measure", sort=False):
        if VAR_MEASURES[measure].one_unique:
            # One unique atom is zero by definition, so only the other can pile up.
            larger = quantiles[["unique_x", "unique_y"]].max(axis=1)
            quantiles = quantiles.assign(unique_x=larger, unique_y=larger)
        long = quantiles.melt(_KEYS[:-1], atoms, "atom")
        edges = long.assign(near_0=long["value"] < _EDGE, near_1=long["value"] > 1 - _EDGE, n=1)
        yield edges.groupby(_KEYS, sort=False)[["near_0", "near_1", "n"]].sum()


def tabulate_saturation(tables: Iterable[pd.DataFrame], conditions: Sequence[str]) -> pd.DataFrame:
    """Find the share of quantiles within 0.01 of 0 or 1. Above a half, warn of saturation."""
    counts = pd.concat(part for table in tables for part in _count_edges(table))
    totals = counts.groupby(_KEYS, sort=False).sum()
    shares = totals[["near_0", "near_1"]].div(totals["n"], axis=0).add_prefix("share_")
    table = shares.assign(saturated=shares.sum(axis=1) > _MOST_AT_EDGES).reset_index()
    flagged = table[table["saturated"]]
    if not flagged.empty:
        atoms = quote_names((flagged["measure"] + " " + flagged["atom"]).unique())
        message = f"Most quantiles of {atoms} lie at 0 or 1, where differences mean little."
        warn_user(f"{message} See saturation.tsv or, for ΦID, phiid_saturation.tsv.")
    return order_by_condition(table, conditions)

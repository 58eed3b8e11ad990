"""Picking the rows of a table, and putting them in order."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from numit.cohort.order import order_keys


def where(table: pd.DataFrame, /, **wanted: object) -> pd.DataFrame:
    """Return the rows that have these values in these columns."""
    matches = [table[name].to_numpy() == value for name, value in wanted.items()]
    return table[np.all(matches, axis=0)]


def order_by_condition(table: pd.DataFrame, conditions: Sequence[str]) -> pd.DataFrame:
    """Sort each group's rows as `conditions` lists them. Without any, leave them as they are."""
    if not conditions:
        return table
    keys = list(zip(table["group"], table["condition"], strict=True))
    places = {key: place for place, key in enumerate(order_keys(keys, conditions))}
    order = np.argsort([places[key] for key in keys], kind="stable")
    return table.iloc[order].reset_index(drop=True)


def order_like(table: pd.DataFrame, model: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Sort the rows as their `keys` first appear in the `model`."""
    return model[list(keys)].drop_duplicates().merge(table, on=list(keys))

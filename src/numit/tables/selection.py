"""Picking the rows of a table, and putting them in order."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd


def where(table: pd.DataFrame, /, **wanted: object) -> pd.DataFrame:
    """The rows with these values in these columns."""
    return table[np.all([table[name].to_numpy() == own for name, own in wanted.items()], axis=0)]


def in_order(keys: Iterable[tuple[str, str]], conditions: Sequence[str]) -> list[tuple[str, str]]:
    """(group, condition) by group as they come, and then in the study's order of conditions."""
    keys = list(dict.fromkeys(keys))
    groups = list(dict.fromkeys(group for group, _ in keys))
    places = {name: at for at, name in enumerate(conditions)}
    return sorted(keys, key=lambda key: (groups.index(key[0]), places.get(key[1], 0)))


def ordered(table: pd.DataFrame, conditions: Sequence[str]) -> pd.DataFrame:
    """With its rows `in_order`, so that all that follows from it is too. None leaves it be."""
    if not conditions:
        return table
    keys = list(zip(table["group"], table["condition"], strict=True))
    places = {key: at for at, key in enumerate(in_order(keys, conditions))}
    return table.iloc[np.argsort([places[key] for key in keys], kind="stable")].reset_index(
        drop=True
    )

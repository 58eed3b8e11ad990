"""From the tables' long form, with a row for each value, to the wide form that is tested."""

from collections.abc import Sequence

import pandas as pd

from numit.stats.contrast import RECORDING

# The columns that identify a quantity, and those that identify a test.
QUANTITY = ["measure", "normalisation", "atom"]
TEST = ["group", "condition", *QUANTITY]


def widen_values(
    table: pd.DataFrame, column: str = "value", quantity: Sequence[str] = tuple(QUANTITY)
) -> pd.DataFrame:
    """Give each recording one row, and each quantity a column, in the order of the table."""
    quantities = pd.MultiIndex.from_frame(table[list(quantity)].drop_duplicates())
    return table.pivot(index=RECORDING, columns=list(quantity), values=column)[quantities]


def list_value_columns(subsets: pd.DataFrame) -> list[str]:
    """List the atoms of a table with a row for each subset, and its TMI."""
    labels = {*RECORDING, *QUANTITY, "subset", "regions_x", "regions_y"}
    return [name for name in subsets if name not in labels]

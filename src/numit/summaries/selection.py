"""Picking the rows of a table."""

import numpy as np
import pandas as pd


def where(table: pd.DataFrame, /, **wanted: object) -> pd.DataFrame:
    """The rows with these values in these columns."""
    return table[np.all([table[name].to_numpy() == own for name, own in wanted.items()], axis=0)]

"""X and Y are random halves, so what is unique to one is no finding. Their sum is."""

import pandas as pd

from numit.tables.selection import where

TOLD_ATOMS = ("synergy", "redundancy", "unique")
_HALVES = {"unique_x": "unique", "unique_y": "unique"}
_HOW = {"value": "sum", "plain": "sum", "controlled": "sum", "n_subsets": "min"}


def summed(subjects: pd.DataFrame) -> pd.DataFrame:
    """Each subject's NuMIT values of the two unique atoms, as one row of the atom `unique`."""
    own = where(subjects, normalisation="numit")
    own = own[own["atom"].isin(_HALVES)].assign(atom="unique")
    how = {name: way for name, way in _HOW.items() if name in own}
    keys = [name for name in own if name not in (*how, "subset_error")]
    table = own.groupby(keys, sort=False, dropna=False).agg(how).reset_index()
    table.loc[table["n_subsets"] == 0, [name for name in how if name != "n_subsets"]] = float("nan")
    return table.assign(subset_error=float("nan"))  # The halves' errors are not independent.


def saturation_of_sum(saturation: pd.DataFrame) -> pd.DataFrame:
    """It counts as saturated where either half is."""
    return saturation.replace({"atom": _HALVES})


def told(by_half: pd.DataFrame, of_sum: pd.DataFrame) -> pd.DataFrame:
    """The rows of synergy and redundancy, and those of the sum in place of the halves'."""
    table = pd.concat([by_half[by_half["atom"].isin(TOLD_ATOMS)], of_sum], ignore_index=True)
    # Its family of tests would differ between the rows.
    return table.drop(columns="p_fdr", errors="ignore")

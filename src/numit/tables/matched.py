"""The matched_* tables, which show the `dynamics` control in columns of their own."""

import pandas as pd

from numit.tables.means import KEYS
from numit.tables.selection import where
from numit.tables.shares import SHARE_COLUMNS


def matched_differences(controlled_subjects: pd.DataFrame) -> pd.DataFrame:
    rows = where(controlled_subjects, control="dynamics")
    columns = [*KEYS, "atom", "value", "n_subsets", "note"]
    return rows.rename(columns={"controlled": "value"}).reindex(columns=columns, fill_value="")


def matched_shares(controls: pd.DataFrame) -> pd.DataFrame:
    rows = where(controls, control="dynamics")
    return rows.rename(columns={"controlled": "matched"})[SHARE_COLUMNS]

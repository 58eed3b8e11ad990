"""Saying what a table lacks: its notes, and the table that stands for an analysis not made."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from numit.errors import warn_user
from numit.files.tsv import TEXT_COLUMNS


def join_notes(*notes: str) -> str:
    """Join the notes that are not empty, each once."""
    return "; ".join(dict.fromkeys(filter(None, map(str, notes))))


def add_note(table: pd.DataFrame, note: str, rows: pd.Series | bool = True) -> pd.DataFrame:
    """Return the table with one more note in some `rows`, or in all."""
    extended = [join_notes(old_note, note) for old_note in table["note"]]
    return table.assign(note=np.where(rows, extended, table["note"]))


def describe_lost_subsets(count: float, control: str) -> str:
    """Word the number of subsets, of all subjects, in which a control is undefined."""
    if not count:
        return ""
    return f"{count:.0f} subset(s) are undefined under {control}, and left out of that control"


def make_note_table(columns: Sequence[str], note: str) -> pd.DataFrame:
    """Warn of why an analysis was not made, and return a table of one row that says so."""
    warn_user(note)
    row = {name: "" if name in TEXT_COLUMNS else np.nan for name in columns}
    return pd.DataFrame([row | {"note": note}])


def find_reason_not_made(table: pd.DataFrame) -> str:
    """Return the note of a table from `make_note_table`, and for any other table nothing."""
    if len(table) == 1 and "group" in table and table["group"].iloc[0] == "":
        return table["note"].iloc[0]
    return ""

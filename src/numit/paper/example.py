"""example_subject.tsv, for Fig. 6: one subject's raw differences in each subset."""

from collections.abc import Iterable

import pandas as pd

from numit.stats.contrast import RECORDING, subtract_baseline
from numit.tables.values import list_value_columns

_KEYS = ["subset", *RECORDING, "measure", "normalisation"]


def tabulate_example(tables: Iterable[pd.DataFrame], baseline: str) -> pd.DataFrame:
    """Subtract the baseline in each subset that has a model."""
    raw = pd.concat(tables, ignore_index=True).dropna(subset="tmi")
    return subtract_baseline(raw.set_index(_KEYS)[list_value_columns(raw)], baseline).reset_index()

"""One-sample t-tests of the subjects' differences."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.arrays import Array
from numit.stats.estimate import UNDEFINED, estimate

TEST_KEYS = ["group", "condition", "measure", "normalisation", "atom"]
_STARS = {"***": 0.001, "**": 0.01, "*": 0.05}


def stars(p_value: float) -> str:
    return next((mark for mark, level in _STARS.items() if p_value < level), "")


def _test(values: Array) -> dict[str, Any]:
    found = estimate(values)
    row = {"n": len(values), "mean_difference": found.effect, **found.columns()}
    if np.isnan(values).any():
        return row | {"stars": "", "note": UNDEFINED}
    if not found.is_tested:
        return row | {"stars": "", "note": "every subject has the same difference, so no test"}
    size = found.effect / values.std(ddof=1)
    return row | {"cohens_d": size, "stars": stars(float(found.p_value)), "note": ""}


def t_tests(differences: pd.DataFrame) -> pd.DataFrame:
    """Two-sided tests, with 95% intervals, and Benjamini-Hochberg over the whole table."""
    rows = [
        dict(zip(TEST_KEYS, key, strict=True)) | _test(values.to_numpy())
        for key, values in differences.groupby(TEST_KEYS, sort=False)["value"]
    ]
    numbers = ["n", "mean_difference", "ci_low", "ci_high", "cohens_d", "t", "df", "p_value"]
    return with_fdr(pd.DataFrame(rows, columns=[*TEST_KEYS, *numbers, "p_fdr", "stars", "note"]))


def with_fdr(table: pd.DataFrame) -> pd.DataFrame:
    tested = table["p_value"].notna()
    table["p_fdr"] = np.nan
    if tested.any():
        table.loc[tested, "p_fdr"] = stats.false_discovery_control(table.loc[tested, "p_value"])
    return table

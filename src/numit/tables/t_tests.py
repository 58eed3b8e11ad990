"""t_tests.tsv: the paper's one-sample tests of the subjects' differences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from numit.stats.contrast import Contrast
from numit.stats.estimate import NO_VARIATION
from numit.stats.evaluate import adjust_for_fdr, evaluate
from numit.tables.selection import order_like
from numit.tables.values import TEST, widen_values

_COLUMNS = [*TEST, "n", "mean_difference", "ci_low", "ci_high", "cohens_d", "t", "df", "p_value"]
_COLUMNS += ["p_fdr", "stars", "note"]
_STARS = {"***": 0.001, "**": 0.01, "*": 0.05}
_NO_VARIATION = "every subject has the same difference, so no test"


def mark_significance(p_value: float) -> str:
    """Return the stars for a p-value."""
    return next((mark for mark, level in _STARS.items() if p_value < level), "")


def tabulate_t_tests(differences: pd.DataFrame, contrasts: Sequence[Contrast]) -> pd.DataFrame:
    """Test each difference, two-sided, with the false discovery rate over the whole table."""
    table = order_like(evaluate(widen_values(differences), contrasts), differences, TEST)
    table["mean_difference"] = table["effect"]
    table["cohens_d"] = table["t"] / np.sqrt(table["n"])
    table["p_fdr"] = adjust_for_fdr(table["p_value"])
    table["stars"] = table["p_value"].map(mark_significance)
    table["note"] = table["note"].replace(NO_VARIATION, _NO_VARIATION)
    return table[_COLUMNS]

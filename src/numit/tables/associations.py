"""Whether the subjects' effects follow their outcomes, such as ratings."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.arrays import Array
from numit.stats.estimate import NO_SPREAD, UNDEFINED
from numit.tables.selection import where
from numit.tables.t_tests import TEST_KEYS, with_fdr

_WHO = ["group", "condition", "subject"]
_COLUMNS = [*TEST_KEYS, "outcome", "n", "rho", "p_value", "p_fdr", "rho_given_tmi", "p_given_tmi"]
_COLUMNS += ["left_out", "note"]
_FEWEST = 4


def _p_value(rho: float, count: int, adjusted: int = 0) -> float:
    """By Student's t, as in SciPy, but no lower than the chance of one order of the subjects."""
    df = count - 2 - adjusted
    t = abs(rho) * math.sqrt(df / max(1 - rho**2, 1e-300))
    return max(2 * stats.t.sf(t, df), 2 / math.factorial(min(count, 170)))


def _given(effects: Array, outcomes: Array, tmi: Array) -> dict[str, Any]:
    """The correlation of what is left of the ranks, once those of the TMI are regressed out."""
    ranks = stats.rankdata([effects, outcomes, tmi], axis=1).T
    design = np.column_stack([np.ones(len(tmi)), ranks[:, 2]])
    left = ranks[:, :2] - design @ np.linalg.lstsq(design, ranks[:, :2])[0]
    if left.std(axis=0).min() < 1e-9:
        return {"note": "the effect or the outcome has the very ranks of the TMI"}
    rho = np.corrcoef(left.T)[0, 1]
    return {"rho_given_tmi": rho, "p_given_tmi": _p_value(rho, len(tmi), adjusted=1), "note": ""}


def spearman(first: Array, second: Array) -> dict[str, Any]:
    if len(first) < _FEWEST:
        return {"note": f"fewer than {_FEWEST} subjects have both, so no test"}
    if np.isnan(first + second).any():
        return {"note": UNDEFINED}
    if first.std() < NO_SPREAD or np.ptp(second) == 0:
        return {"note": "one of the two does not vary, so no test"}
    rho = stats.spearmanr(first, second).statistic
    return {"rho": rho, "p_value": _p_value(rho, len(first))}


def _tested(points: pd.DataFrame) -> dict[str, Any]:
    effects, outcomes, tmi = points[["value", "outcome_value", "tmi"]].to_numpy(float).T
    found = spearman(effects, outcomes)
    return found | _given(effects, outcomes, tmi) if "rho" in found else found


def associations(
    values: pd.DataFrame, outcomes: Sequence[Mapping[str, Any]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tests, corrected over the whole table, and the points behind them.

    `values` has each subject's effects. `outcomes` has a row for each of those subjects and
    conditions and each `outcome`, whose `outcome_value` may be None.
    """
    tmi = where(values, atom="tmi")[[*_WHO, "measure", "value"]].rename(columns={"value": "tmi"})
    given = pd.DataFrame(outcomes).astype({"outcome_value": float})
    points = values[[*TEST_KEYS, "subject", "value"]].merge(tmi).merge(given, on=_WHO)
    rows = []
    for key, own in points.groupby([*TEST_KEYS, "outcome"], sort=False):
        has_it = own["outcome_value"].notna()
        who = {"n": has_it.sum(), "left_out": ", ".join(own["subject"][~has_it])}
        rows.append(dict(zip(_COLUMNS, key, strict=False)) | who | _tested(own[has_it]))
    return with_fdr(pd.DataFrame(rows, columns=_COLUMNS)), points.dropna(subset="outcome_value")

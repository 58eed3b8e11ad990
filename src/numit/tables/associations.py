"""associations.tsv: whether the subjects' effects follow their outcomes, such as ratings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.stats.evaluate import adjust_for_fdr
from numit.stats.spearman import compute_p_value, correlate_ranks, correlate_ranks_given
from numit.tables.selection import where
from numit.tables.values import TEST

_RECORDING = ["group", "condition", "subject"]
_KEYS = [*TEST, "outcome"]
_COLUMNS = [*_KEYS, "n", "rho", "p_value", "p_fdr", "rho_given_tmi", "p_given_tmi"]
_COLUMNS += ["left_out", "note"]


def _correlate(points: pd.DataFrame) -> dict[str, Any]:
    effects, outcomes, tmi = points[["value", "outcome_value", "tmi"]].to_numpy(float).T
    row = correlate_ranks(effects, outcomes)
    if "rho" not in row:
        return row
    rho = correlate_ranks_given(effects, outcomes, tmi)
    if np.isnan(rho):
        return row | {"note": "the effect or the outcome has the very ranks of the TMI"}
    p_value = compute_p_value(rho, len(tmi), covariates=1)
    return row | {"rho_given_tmi": rho, "p_given_tmi": p_value, "note": ""}


def tabulate_associations(
    values: pd.DataFrame, outcomes: Sequence[Mapping[str, Any]]
) -> dict[str, pd.DataFrame]:
    """Return the `tests`, corrected over the whole table, and the `points` behind them.

    `values` has each subject's effects. `outcomes` has a row for each of those subjects and
    conditions and each `outcome`, whose `outcome_value` may be None.
    """
    tmi = where(values, atom="tmi").rename(columns={"value": "tmi"})
    points = values[[*TEST, "subject", "value"]].merge(tmi[[*_RECORDING, "measure", "tmi"]])
    points = points.merge(pd.DataFrame(outcomes).astype({"outcome_value": float}), on=_RECORDING)
    rows = []
    for key, subjects in points.groupby(_KEYS, sort=False):
        is_rated = subjects["outcome_value"].notna()
        counts = {"n": is_rated.sum(), "left_out": ", ".join(subjects["subject"][~is_rated])}
        rows.append(dict(zip(_KEYS, key, strict=True)) | counts | _correlate(subjects[is_rated]))
    tests = pd.DataFrame(rows, columns=_COLUMNS)
    tests["p_fdr"] = adjust_for_fdr(tests["p_value"])
    return {"tests": tests, "points": points.dropna(subset="outcome_value")}

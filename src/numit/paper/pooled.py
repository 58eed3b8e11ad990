"""The published paper's pooled row of Table I. We have only its caption, so the model is ours."""

from typing import Any

import numpy as np
import pandas as pd

from numit.stats.estimate import estimate
from numit.tables.selection import where

_KEYS = ["table", "atom", "response", "predictor"]
_COLUMNS = [*_KEYS, "group", "condition", "n", "n_people", "r_nmi", "r_numit", "interaction"]
_COLUMNS += ["t", "df", "p_value", "test", "note"]


def _pooled(points: pd.DataFrame, people: pd.Series) -> dict[str, Any]:
    """response ~ predictor * m + (1 | person), on each drug's own z-scores."""
    y, x = points["z_response"].to_numpy(float), points["z_predictor"].to_numpy(float)
    m = (points["normalisation"] == "numit").to_numpy()
    if not all(own[side].any() for own in (x, y) for side in (m, ~m)):
        return {"note": "the differences do not vary between subjects, so no correlation"}
    found = estimate(y, np.column_stack([x * m, np.ones(len(x)), x, m]), people.to_numpy())
    r_nmi, r_numit = (np.corrcoef(x[side], y[side])[0, 1] for side in (~m, m))
    row = {"r_nmi": r_nmi, "r_numit": r_numit, "interaction": found.effect, "test": found.test}
    return row | found.columns() | {"note": "" if found.is_tested else str(found.why_untested)}


def pooled_table(points: pd.DataFrame, groups: list[str], names_recur: bool) -> pd.DataFrame:
    """Of these `groups` of regression_points.tsv. If `names_recur`, one name is one person."""
    rows = []
    for key, own in where(points[points["group"].isin(groups)], table=1).groupby(_KEYS, sort=False):
        people = own.groupby(["subject", *["group"] * (not names_recur)]).ngroup()
        names = {name: " + ".join(own[name].unique()) for name in ("group", "condition")}
        sizes = {"n": len(own) // 2, "n_people": people.nunique()}
        rows.append(dict(zip(_KEYS, key, strict=True)) | names | sizes | _pooled(own, people))
    return pd.DataFrame(rows, columns=_COLUMNS)

"""Whether two measures agree better under NuMIT than under NMI."""

from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.paper.comparisons import COMPARISONS
from numit.stats.estimate import NO_SPREAD

_KEYS = ["table", "atom", "response", "predictor", "group", "condition", "n"]
_RESULTS = ["r_nmi", "r_numit", "interaction", "t", "df", "p_value", "note"]


def z_scored(values: Array) -> Array:
    """Along the last axis. Values that do not vary give zeros."""
    spread = values.std(axis=-1, ddof=1, keepdims=True)
    centred = values - values.mean(axis=-1, keepdims=True)
    return centred / np.where(spread < NO_SPREAD, np.inf, spread)


def interaction_test(response: Array, predictor: Array) -> dict[str, Any]:
    """Fit response ~ predictor * m. Both are (m, subject), for NMI (m = 0) and NuMIT (m = 1)."""
    from statsmodels.regression.linear_model import OLS

    y, x = z_scored(response), z_scored(predictor)
    if not (y.any(axis=1) & x.any(axis=1)).all():
        return {"note": "the differences do not vary between subjects, so no correlation"}
    m = np.repeat([0, 1], x.shape[1])
    fit = OLS(y.ravel(), np.column_stack([np.ones_like(m), x.ravel(), m, x.ravel() * m])).fit()
    r_nmi, r_numit = (x * y).sum(axis=1) / (x.shape[1] - 1)
    values = r_nmi, r_numit, fit.params[3], fit.tvalues[3], int(fit.df_resid), fit.pvalues[3], ""
    return dict(zip(_RESULTS, values, strict=True))


def tabulate_regressions(differences: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A row for each comparison whose measures are present, and the z-scores behind each."""
    rows, points = [], []
    for table, atom, response, predictor in COMPARISONS:
        if not {response, predictor} <= set(differences["measure"]):
            continue
        own = differences[differences["atom"] == atom]
        for contrast, values in own.groupby(["group", "condition"], sort=False):
            wide = values.pivot(
                index="subject", columns=["measure", "normalisation"], values="value"
            )
            y, x = (
                wide[measure][["nmi", "numit"]].to_numpy().T for measure in (response, predictor)
            )
            key = dict(
                zip(_KEYS, (table, atom, response, predictor, *contrast, len(wide)), strict=True)
            )
            rows.append(key | interaction_test(y, x))
            for name, z_y, z_x in zip(("nmi", "numit"), z_scored(y), z_scored(x), strict=True):
                scores = {"subject": wide.index, "z_response": z_y, "z_predictor": z_x}
                points.append(pd.DataFrame(key | {"normalisation": name} | scores))
    columns = [*_KEYS, "normalisation", "subject", "z_response", "z_predictor"]
    return {
        "fits": pd.DataFrame(rows, columns=_KEYS + _RESULTS),
        "points": pd.concat(points) if points else pd.DataFrame(columns=columns),
    }

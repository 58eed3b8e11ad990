"""Whether two measures agree better under NuMIT than under NMI."""

from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.paper.comparisons import COMPARISONS
from numit.stats.estimate import NO_SPREAD

_KEYS = ["table", "atom", "response", "predictor", "group", "condition", "n"]
_RESULTS = ["r_nmi", "r_numit", "interaction", "t", "df", "p_value", "note"]
_NORMALISATIONS = ["nmi", "numit"]
NO_CORRELATION = "the differences do not vary between subjects, so no correlation"


def _z_score(values: Array) -> Array:
    """Standardise the values along the last axis. Those that do not vary give zeros."""
    spread = values.std(axis=-1, ddof=1, keepdims=True)
    centred = values - values.mean(axis=-1, keepdims=True)
    return centred / np.where(spread < NO_SPREAD, np.inf, spread)


def fit_interaction(response: Array, predictor: Array) -> dict[str, Any]:
    """Fit response ~ predictor * m. Both are (m, subject), for NMI (m = 0) and NuMIT (m = 1)."""
    from statsmodels.regression.linear_model import OLS

    y, x = _z_score(response), _z_score(predictor)
    if not (y.any(axis=1) & x.any(axis=1)).all():
        return {"note": NO_CORRELATION}
    m = np.repeat([0, 1], x.shape[1])
    fit = OLS(y.ravel(), np.column_stack([np.ones_like(m), x.ravel(), m, x.ravel() * m])).fit()
    r_nmi, r_numit = (x * y).sum(axis=1) / (x.shape[1] - 1)
    return {
        "r_nmi": r_nmi,
        "r_numit": r_numit,
        "interaction": fit.params[-1],
        "t": fit.tvalues[-1],
        "df": int(fit.df_resid),
        "p_value": fit.pvalues[-1],
        "note": "",
    }


def tabulate_regressions(differences: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Fit each comparison whose measures are present. Return the `fits` and z-scored `points`."""
    rows, points = [], []
    for comparison in COMPARISONS:
        if not {comparison.response, comparison.predictor} <= set(differences["measure"]):
            continue
        atom_rows = differences[differences["atom"] == comparison.atom]
        for (group, condition), values in atom_rows.groupby(["group", "condition"], sort=False):
            wide = values.pivot(
                index="subject", columns=["measure", "normalisation"], values="value"
            )
            y = wide[comparison.response][_NORMALISATIONS].to_numpy().T
            x = wide[comparison.predictor][_NORMALISATIONS].to_numpy().T
            key = comparison._asdict() | {"group": group, "condition": condition, "n": len(wide)}
            rows.append(key | fit_interaction(y, x))
            for name, z_y, z_x in zip(_NORMALISATIONS, _z_score(y), _z_score(x), strict=True):
                scores = {"subject": wide.index, "z_response": z_y, "z_predictor": z_x}
                points.append(pd.DataFrame(key | {"normalisation": name} | scores))
    columns = [*_KEYS, "normalisation", "subject", "z_response", "z_predictor"]
    return {
        "fits": pd.DataFrame(rows, columns=_KEYS + _RESULTS),
        "points": pd.concat(points) if points else pd.DataFrame(columns=columns),
    }

"""Three or more conditions: each subject's slope over the doses, and whether any differ."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, stats

from numit.arrays import Array
from numit.stats.estimate import NO_SPREAD, NO_VARIATION, estimate
from numit.tables.t_tests import with_fdr

_KEYS = ["group", "measure", "normalisation", "atom"]
_COLUMNS = [*_KEYS, "conditions", "n", "slope", "ci_low", "ci_high", "t", "df", "p_value", "p_fdr"]
_COLUMNS += ["f", "epsilon", "p_omnibus", "left_out", "note"]


def omnibus(values: Array) -> dict[str, float]:
    """The repeated-measures F of (subject, condition), with Greenhouse and Geisser's correction."""
    contrasts = values @ linalg.helmert(values.shape[1]).T
    count, df = contrasts.shape
    if contrasts.std(axis=0).max() < NO_SPREAD:
        return {}
    covariance = np.cov(contrasts, rowvar=False)
    f = count * np.sum(contrasts.mean(axis=0) ** 2) / np.trace(covariance)
    epsilon = np.trace(covariance) ** 2 / (df * np.sum(covariance**2))
    p_value = stats.f.sf(f, epsilon * df, epsilon * df * (count - 1))
    return {"f": f, "epsilon": epsilon, "p_omnibus": p_value}


def _tested(values: Array, doses: Sequence[float]) -> dict[str, Any]:
    if len(values) < 2:
        return {"note": "fewer than 2 subjects have every condition, so no test"}
    row: dict[str, Any] = omnibus(values)
    if not doses:
        return row | {"note": "no `doses`, so no slope" if row else NO_VARIATION}
    # In any unit of dose, only rounding counts as no spread.
    span = np.ptp(doses)
    slopes = estimate(np.polynomial.polynomial.polyfit(doses / span, values.T, 1)[1])
    row |= slopes.columns() | {"slope": slopes.effect}
    row |= {name: row[name] / span for name in ("slope", "ci_low", "ci_high")}
    return row | {"note": "" if slopes.is_tested else NO_VARIATION}


def by_subject(
    means: pd.DataFrame, conditions: Mapping[str, Sequence[str]]
) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    """Each quantity of the groups that have `conditions`, as (subject, condition)."""
    for key, own in means[means["group"].isin(conditions)].groupby(_KEYS, sort=False):
        wide = own.pivot(index="subject", columns="condition", values="value")
        yield dict(zip(_KEYS, key, strict=True)), wide[list(conditions[key[0]])]


def trends(
    means: pd.DataFrame, conditions: Mapping[str, Sequence[str]], doses: Mapping[str, float]
) -> pd.DataFrame:
    """`conditions` are by group. A subject who lacks one of them is left out."""
    rows = []
    for names, wide in by_subject(means, conditions):
        whole = wide.dropna()
        who = {"n": len(whole), "left_out": ", ".join(wide.index.difference(whole.index))}
        tests = _tested(whole.to_numpy(), [doses[name] for name in wide if doses])
        rows.append(names | {"conditions": ", ".join(wide)} | who | tests)
    return with_fdr(pd.DataFrame(rows, columns=_COLUMNS))

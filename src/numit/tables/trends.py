"""trends.tsv: each subject's slope over the doses, and whether any conditions differ."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.stats.estimate import NO_VARIATION, estimate
from numit.stats.evaluate import adjust_for_fdr
from numit.stats.omnibus import compare_conditions
from numit.tables.unique import add_unique_sum
from numit.tables.values import QUANTITY

_KEYS = ["group", *QUANTITY]
_COLUMNS = [*_KEYS, "conditions", "n", "slope", "ci_low", "ci_high", "t", "df", "p_value", "p_fdr"]
_COLUMNS += ["f", "epsilon", "p_omnibus", "left_out", "note"]


def _fit_trend(values: Array, doses: Sequence[float]) -> dict[str, Any]:
    """Test (subject, condition) values for any difference, and for a slope over any doses."""
    if len(values) < 2:
        return {"note": "fewer than 2 subjects have every condition, so no test"}
    row: dict[str, Any] = compare_conditions(values)
    if not doses:
        return row | {"note": "no `doses`, so no slope" if row else NO_VARIATION}

    span = np.ptp(doses)  # So that in any unit of dose, only rounding counts as no spread.
    fit = estimate(np.polynomial.polynomial.polyfit(doses / span, values.T, 1)[1])
    row |= fit.columns() | {"slope": fit.effect, "note": str(fit.note)}
    return row | {name: row[name] / span for name in ("slope", "ci_low", "ci_high")}


def split_by_quantity(
    means: pd.DataFrame, conditions: Mapping[str, Sequence[str]]
) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    """Yield each group's and quantity's labels, with its values as (subject, condition)."""
    for key, rows in means[means["group"].isin(conditions)].groupby(_KEYS, sort=False):
        labels = dict(zip(_KEYS, key, strict=True))
        values = rows.pivot(index="subject", columns="condition", values="value")
        yield labels, values[list(conditions[labels["group"]])]


def tabulate_trends(
    means: pd.DataFrame, conditions: Mapping[str, Sequence[str]], doses: Mapping[str, float]
) -> pd.DataFrame:
    """Test the trend over each group's `conditions`. A subject who lacks one is left out."""
    rows = []
    for labels, values in split_by_quantity(add_unique_sum(means), conditions):
        complete = values.dropna()
        subjects = {
            "conditions": ", ".join(values.columns),
            "n": len(complete),
            "left_out": ", ".join(values.index.difference(complete.index)),
        }
        amounts = [doses[name] for name in values.columns] if doses else []
        rows.append(labels | subjects | _fit_trend(complete.to_numpy(), amounts))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(p_fdr=adjust_for_fdr(table["p_value"]))

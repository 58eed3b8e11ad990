"""How the correlation between channels changed, which no control makes alike.

A signal that all channels share, and leakage between them, show in it.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates
from numit.stats.estimate import Estimate, estimate
from numit.tables.group_tests import between

# By group and condition, the further columns of their findings.
Changes = dict[tuple[str, str], dict[str, Any]]
_NAMES = {"mean_correlation": "correlation", "mean_absolute_correlation": "absolute_correlation"}


def _values(quality: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Each subject's change from the baseline, or without pairs the value itself."""
    wide = quality.set_index(["group", "condition", "subject"]).reindex(columns=list(_NAMES))
    if not quality.duplicated(["group", "subject"]).any():
        return wide
    others = wide.drop(baseline, level="condition")
    before = wide.xs(baseline, level="condition").reindex(others.index.droplevel("condition"))
    return others - before.to_numpy()


def _columns(found: Estimate) -> dict[str, Any]:
    return {
        f"{name}_{what}": values[at]
        for at, name in enumerate(_NAMES.values())
        for what, values in (("change", found.effect), ("p_value", found.p_value))
    }


def correlation_within(quality: pd.DataFrame, baseline: str) -> Changes:
    changes = _values(quality, baseline).groupby(["group", "condition"])
    return {key: _columns(estimate(own.to_numpy())) for key, own in changes}


def correlation_between(
    quality: pd.DataFrame, baseline: str, contrasts: Sequence[Contrast], covariates: Covariates
) -> Changes:
    values = _values(quality, baseline).sort_index()
    return {(c.group, c.condition): _columns(between(values, c, covariates)) for c in contrasts}

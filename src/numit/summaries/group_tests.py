"""Each group against the reference group."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.arrays import Array
from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates, design_of, is_estimable
from numit.summaries.t_tests import NO_SPREAD, TEST_KEYS, stars, with_fdr

_COLUMNS = [
    *TEST_KEYS,
    *("reference_group", "reference_condition", "n", "n_reference", "mean", "mean_reference"),
    *("difference", "ci_low", "ci_high", "t", "df", "p_value", "p_fdr", "stars", "test"),
    *("difference_given_tmi", "p_given_tmi", "note"),
]


def _outcome(difference: float, interval: Sequence[float], t: float, df: float, p: float) -> dict:
    low, high = interval
    return dict(difference=difference, ci_low=low, ci_high=high, t=t, df=df, p_value=p)  # noqa: C408


def _regression(values: Array, design: Array) -> dict[str, Any]:
    from statsmodels.regression.linear_model import OLS

    fit = OLS(values, design).fit(cov_type="HC3", use_t=True)
    return _outcome(fit.params[0], fit.conf_int()[0], fit.tvalues[0], fit.df_resid, fit.pvalues[0])


def _t_test(own: Array, others: Array, paired: bool) -> dict[str, Any]:
    test = stats.ttest_rel(own, others) if paired else stats.ttest_ind(own, others, equal_var=False)
    interval = test.confidence_interval()
    return _outcome(own.mean() - others.mean(), interval, test.statistic, test.df, test.pvalue)


def _compared(
    sides: tuple[Array, Array], tmis: tuple[Array, Array] | None, design: Array, paired: bool
) -> dict[str, Any]:
    def rows(own: Array, others: Array) -> Array:
        return own - others if paired else np.concatenate([own, others])

    values, adjusted = rows(*sides), design.shape[1] > (1 if paired else 2)
    row: dict[str, Any] = {"mean": sides[0].mean(), "mean_reference": sides[1].mean()}
    row["test"] = "paired " * paired + ("OLS, HC3" if adjusted else "t-test" if paired else "Welch")
    if (values.std() if paired else max(side.std() for side in sides)) < NO_SPREAD:
        difference = row["mean"] - row["mean_reference"]
        return row | {"difference": difference, "note": "the subjects do not vary, so no test"}
    row |= _regression(values, design) if adjusted else _t_test(*sides, paired)
    if tmis is None:
        return row | {"note": "the TMI is not adjusted for itself"}
    if not is_estimable(with_tmi := np.column_stack([design, rows(*tmis)])):
        return row | {"note": "too few subjects, or too alike, to adjust for the TMI"}
    given = _regression(values, with_tmi)
    return row | {"difference_given_tmi": given["difference"], "p_given_tmi": given["p_value"]}


def group_tests(
    values: pd.DataFrame, contrasts: Sequence[Contrast], covariates: Covariates
) -> pd.DataFrame:
    """`values` has one for each subject: the difference from the baseline, or else the mean."""
    quantities = values[TEST_KEYS[2:]].drop_duplicates().itertuples(index=False, name=None)
    wide = values.pivot(
        index=["group", "condition", "subject"], columns=TEST_KEYS[2:], values="value"
    )
    designs, rows = [design_of(contrast, covariates) for contrast in contrasts], []
    for measure, normalisation, atom in quantities:
        for contrast, design in zip(contrasts, designs, strict=True):
            own = wide.loc[contrast.group, contrast.condition].loc[contrast.subjects]
            others = wide.loc[contrast.reference_group, contrast.reference_condition]
            others = others.loc[contrast.reference_subjects]
            sides, tmis = (
                (own[key].to_numpy(), others[key].to_numpy())
                for key in ((measure, normalisation, atom), (measure, "raw", "tmi"))
            )
            row = {"measure": measure, "normalisation": normalisation, "atom": atom, "note": ""}
            row |= _compared(sides, None if atom == "tmi" else tmis, design, contrast.paired)
            rows.append(vars(contrast) | {"n": len(own), "n_reference": len(others)} | row)
    table = pd.DataFrame(rows, columns=_COLUMNS)
    order = {(c.group, c.condition): at for at, c in enumerate(contrasts)}
    places = [order[key] for key in zip(table["group"], table["condition"], strict=True)]
    table = table.iloc[np.argsort(places, kind="stable")].reset_index(drop=True)
    return with_fdr(table.assign(stars=table["p_value"].map(stars)))

"""Each group against the reference group."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates, design_of, is_estimable
from numit.stats.estimate import Estimate, estimate
from numit.tables.t_tests import TEST_KEYS, stars, with_fdr

_COLUMNS = [
    *TEST_KEYS,
    *("reference_group", "reference_condition", "n", "n_reference", "mean", "mean_reference"),
    *("difference", "ci_low", "ci_high", "t", "df", "p_value", "p_fdr", "stars", "test"),
    *("difference_given_tmi", "p_given_tmi", "note"),
]


def _sides(wide: pd.DataFrame, contrast: Contrast) -> tuple[pd.DataFrame, pd.DataFrame]:
    own = wide.loc[contrast.group, contrast.condition].loc[contrast.subjects]
    others = wide.loc[contrast.reference_group, contrast.reference_condition]
    return own, others.loc[contrast.reference_subjects]


def between(wide: pd.DataFrame, contrast: Contrast, covariates: Covariates) -> Estimate:
    """Each column of `wide`, whose rows are by group, condition and subject."""
    values = contrast.rows(*(side.to_numpy() for side in _sides(wide, contrast)))
    return estimate(values, design_of(contrast, covariates), contrast.people)


def _compared(
    contrast: Contrast, design: Array, sides: Sequence[Array], tmis: Sequence[Array] | None
) -> dict[str, Any]:
    values = contrast.rows(*sides)
    found = estimate(values, design, contrast.people)
    row = {"mean": sides[0].mean(), "mean_reference": sides[1].mean()}
    row |= {"difference": found.effect, "test": found.test}
    if not found.is_tested:
        return row | {"note": str(found.why_untested)}
    row |= found.columns()
    if tmis is None:
        return row | {"note": "the TMI is not adjusted for itself"}
    if not tmis:
        return row | {"note": "this analysis has no TMI to adjust for"}
    if not is_estimable(with_tmi := np.column_stack([design, contrast.rows(*tmis)])):
        return row | {"note": "too few subjects, or too alike, to adjust for the TMI"}
    given = estimate(values, with_tmi, contrast.people)
    if not given.is_tested:
        return row | {"note": f"given the TMI, {given.why_untested}"}
    return row | {"difference_given_tmi": given.effect, "p_given_tmi": given.p_value}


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
            own, others = _sides(wide, contrast)
            sides, tmis = (
                (own[key].to_numpy(), others[key].to_numpy()) if key in own else ()
                for key in ((measure, normalisation, atom), (measure, "raw", "tmi"))
            )
            row = {"measure": measure, "normalisation": normalisation, "atom": atom, "note": ""}
            row |= _compared(contrast, design, sides, None if atom == "tmi" else tmis)
            rows.append(vars(contrast) | {"n": len(own), "n_reference": len(others)} | row)
    table = pd.DataFrame(rows, columns=_COLUMNS)
    order = {(c.group, c.condition): at for at, c in enumerate(contrasts)}
    places = [order[key] for key in zip(table["group"], table["condition"], strict=True)]
    table = table.iloc[np.argsort(places, kind="stable")].reset_index(drop=True)
    return with_fdr(table.assign(stars=table["p_value"].map(stars)))

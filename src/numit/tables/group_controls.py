"""What is left of each difference between groups under each control."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from numit.cohort.contrasts import Contrast
from numit.cohort.covariates import Covariates
from numit.stats.estimate import NO_SPREAD
from numit.tables.gaps import describe_lost_subsets, join_notes
from numit.tables.group_tests import between
from numit.tables.selection import where

_QUANTITY = ["measure", "normalisation", "atom", "control"]


def group_controls(
    subjects: pd.DataFrame, contrasts: Sequence[Contrast], covariates: Covariates, margin: float
) -> pd.DataFrame:
    """`subjects` has each one's `plain` and `controlled` value, on the same subsets."""
    who = ["group", "condition", "subject"]
    tables = []
    subjects = subjects.assign(n_undefined=subjects.get("n_undefined", 0))  # Older ones lack it.
    for contrast in contrasts:
        own = where(subjects, compared_group=contrast.group)
        wide = {
            k: own.pivot(index=who, columns=_QUANTITY, values=k) for k in ("plain", "controlled")
        }
        plain, controlled = (between(values, contrast, covariates) for values in wide.values())
        low, high = controlled.interval()
        lost = own.groupby(_QUANTITY)["n_undefined"].sum().loc[wide["plain"].columns]
        losses = map(describe_lost_subsets, lost, lost.index.get_level_values("control"))
        untested = np.where(controlled.is_tested, "", controlled.why_untested)
        no_share = np.where(
            np.abs(plain.effect) <= NO_SPREAD, "no plain difference, so no share", ""
        )
        columns = {
            "plain": plain.effect,
            "controlled": controlled.effect,
            "controlled_low": low,
            "controlled_high": high,
            "share_left": controlled.effect
            / np.where(np.abs(plain.effect) > NO_SPREAD, plain.effect, np.nan),
            "p_beyond_margin": controlled.p_beyond(margin * np.abs(plain.effect)),
            "note": list(map(join_notes, untested, no_share, losses)),
            "n_undefined": lost.to_numpy(),
        }
        names = ("group", "condition", "reference_group", "reference_condition")
        table = wide["plain"].columns.to_frame(index=False)
        labels = pd.DataFrame({name: getattr(contrast, name) for name in names}, table.index)
        tables.append(labels.join(table).assign(**columns))
    return pd.concat(tables, ignore_index=True)

"""Whether O-information agrees with NuMIT's synergy. It does where they correlate negatively."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.stats.estimate import estimate
from numit.tables.associations import spearman
from numit.tables.selection import where

_KEYS = ["group", "condition", "measure"]
_COLUMNS = [*_KEYS, "over", "n", "rho", "p_value", "note"]


def paired_up(o_values: pd.DataFrame, atoms: pd.DataFrame) -> pd.DataFrame:
    """Each subject's `o_information` beside their NuMIT `synergy` under each measure."""
    own = where(o_values, atom="o_information")[[*_KEYS[:2], "subject", "value"]]
    synergy = where(atoms, normalisation="numit", atom="synergy")[[*_KEYS, "subject", "value"]]
    return synergy.rename(columns={"value": "synergy"}).merge(
        own.rename(columns={"value": "o_information"})
    )


def _within_recordings(subjects: Iterable[tuple[pd.DataFrame, pd.DataFrame]]) -> Iterable[Any]:
    for o_values, normalised in subjects:
        own = o_values[["condition", "subset", "o_information"]]
        both = where(normalised, normalisation="numit").merge(own).dropna()
        for key, subsets in both.groupby(_KEYS, sort=False):
            values = subsets[["synergy", "o_information"]].to_numpy()
            if np.ptp(values, axis=0).all():
                yield *key, stats.spearmanr(values).statistic


def agreement(
    subjects: Iterable[tuple[pd.DataFrame, pd.DataFrame]], points: pd.DataFrame
) -> pd.DataFrame:
    """Over a recording's subsets, as the subjects' mean ρ, and over the subjects' `points`."""
    rows, each = [], pd.DataFrame(_within_recordings(subjects), columns=[*_KEYS, "rho"])
    for key, own in each.groupby(_KEYS, sort=False):
        found = estimate(own["rho"].to_numpy()) if len(own) > 1 else None
        test = (
            {"rho": found.effect, "p_value": found.p_value} if found else {"note": "too few vary"}
        )
        rows.append(dict(zip(_KEYS, key, strict=True)) | {"over": "subsets", "n": len(own)} | test)
    for key, own in points.groupby(_KEYS, sort=False):
        test = spearman(own["synergy"].to_numpy(), own["o_information"].to_numpy())
        rows.append(dict(zip(_KEYS, key, strict=True)) | {"over": "subjects", "n": len(own)} | test)
    return pd.DataFrame(rows, columns=_COLUMNS)

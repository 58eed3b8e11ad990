"""Whether O-information agrees with NuMIT's synergy. It does where they correlate negatively."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from numit.stats.estimate import estimate
from numit.stats.spearman import correlate_ranks
from numit.tables.selection import where

_KEYS = ["group", "condition", "measure"]
_COLUMNS = [*_KEYS, "over", "n", "rho", "p_value", "note"]


def _pair_subjects(o_values: pd.DataFrame, atoms: pd.DataFrame) -> pd.DataFrame:
    """Set each subject's O-information beside their NuMIT synergy under each measure."""
    synergy = where(atoms, normalisation="numit", atom="synergy")[[*_KEYS, "subject", "value"]]
    o_values = where(o_values, atom="o_information")[["group", "condition", "subject", "value"]]
    points = synergy.rename(columns={"value": "synergy"})
    return points.merge(o_values.rename(columns={"value": "o_information"}))


def _correlate_subsets(o_subsets: pd.DataFrame, normalised: pd.DataFrame) -> Iterator[list[Any]]:
    """Yield the keys and the ρ of each of one subject's recordings in which both vary."""
    o_subsets = o_subsets[["condition", "subset", "o_information"]]
    both = where(normalised, normalisation="numit").merge(o_subsets).dropna()
    for key, subsets in both.groupby(_KEYS, sort=False):
        values = subsets[["synergy", "o_information"]].to_numpy()
        if np.ptp(values, axis=0).all():
            yield [*key, stats.spearmanr(values).statistic]


def _average_correlations(rhos: pd.Series) -> dict[str, Any]:
    if len(rhos) < 2:
        return {"note": "too few vary"}
    fit = estimate(rhos.to_numpy())
    return {"rho": fit.effect, "p_value": fit.p_value, "note": str(fit.note)}


def tabulate_agreement(
    subsets: Iterable[pd.DataFrame],
    normalised: Iterable[pd.DataFrame],
    o_values: pd.DataFrame,
    atoms: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Correlate the two over each recording's subsets, and over the subjects' `points`."""
    subjects = zip(subsets, normalised, strict=True)
    within = [row for subject in subjects for row in _correlate_subsets(*subject)]
    rows = []
    for key, recordings in pd.DataFrame(within, columns=[*_KEYS, "rho"]).groupby(_KEYS, sort=False):
        labels = dict(zip(_KEYS, key, strict=True)) | {"over": "subsets", "n": len(recordings)}
        rows.append(labels | _average_correlations(recordings["rho"]))

    points = _pair_subjects(o_values, atoms)
    for key, pairs in points.groupby(_KEYS, sort=False):
        labels = dict(zip(_KEYS, key, strict=True)) | {"over": "subjects", "n": len(pairs)}
        rows.append(labels | correlate_ranks(*pairs[["synergy", "o_information"]].to_numpy().T))
    return {"table": pd.DataFrame(rows, columns=_COLUMNS), "points": points}

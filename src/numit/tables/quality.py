"""quality.tsv and spectra.tsv: every recording, and which stand out from the others."""

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import InputWarning
from numit.tables.remarks import KEYS, remarks
from numit.tables.selection import order_by_condition

# In robust standard deviations (Iglewicz and Hoaglin), and at least this far from the median.
_OUTLYING = 3.5
_LEAST_TMI_SHARE, _LEAST_DECIBELS = 0.1, 3.0
_FEWEST_TO_JUDGE = 5


def _far(distances: Array, least: float) -> Array:
    """Of distances from the median, those beyond the usual spread."""
    limit = max(_OUTLYING * 1.4826 * np.median(distances), least)
    return (distances > limit) & (len(distances) >= _FEWEST_TO_JUDGE)


def _spectral_distances(spectra: pd.DataFrame) -> pd.Series:
    """Each recording's RMS distance from the median spectrum, in decibels."""
    low, high = spectra.groupby(KEYS)["frequency"].agg(["min", "max"]).median()
    grid = np.geomspace(low, high, 40)
    curves = pd.DataFrame(
        {
            key: np.interp(grid, own["frequency"], 10 * np.log10(own["power"]))
            for key, own in spectra.groupby(KEYS)
        }
    ).T
    return ((curves - curves.median()) ** 2).mean(axis=1) ** 0.5


def with_outliers(quality: pd.DataFrame, spectra: pd.DataFrame) -> pd.DataFrame:
    """`outlier` says in what a recording stands out from the others of its condition."""
    outlier = pd.Series("", index=quality.index)
    for condition, own in quality.groupby("condition"):
        usual = own["tmi_mean"].median()
        distances = _spectral_distances(spectra[spectra["condition"] == condition])
        distances = distances.loc[list(own[KEYS].itertuples(index=False, name=None))]
        by_tmi = _far((own["tmi_mean"] - usual).abs().to_numpy(), _LEAST_TMI_SHARE * usual)
        by_spectrum = _far(distances.to_numpy(), _LEAST_DECIBELS)
        outlier[own.index] = [
            " and ".join(["TMI"] * bool(tmi) + ["spectrum"] * bool(spectrum))
            for tmi, spectrum in zip(by_tmi, by_spectrum, strict=True)
        ]
    return quality.assign(outlier=outlier)


def tabulate_quality(
    tables: Iterable[pd.DataFrame], spectra: Iterable[pd.DataFrame], conditions: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """Join the subjects' tables, mark the outliers, and warn of what deserves a look."""
    all_spectra = order_by_condition(pd.concat(spectra, ignore_index=True), conditions)
    quality = order_by_condition(pd.concat(tables, ignore_index=True), conditions)
    quality = with_outliers(quality, all_spectra)
    for remark in remarks(quality):
        warnings.warn(f"{remark} See quality.tsv.", InputWarning, stacklevel=2)
    return {"table": quality, "spectra": all_spectra}

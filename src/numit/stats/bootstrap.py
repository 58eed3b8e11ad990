"""The interval of a ratio of two means, by resampling subjects."""

import numpy as np

from numit.arrays import Array, cut_into_chunks

# Below this, a few subjects' values have cancelled but for rounding.
_CANCELLED = 1e-10


def bootstrap_ratio(
    numerators: Array, denominators: Array, resamples: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the 95% percentile interval of the ratio of the means, which may have no ends."""
    count, parts = len(denominators), []
    for chunk in cut_into_chunks(resamples, count):
        drawn = rng.integers(count, size=(chunk.stop - chunk.start, count))
        totals = denominators[drawn].sum(axis=1)
        totals = np.where(np.abs(totals) < _CANCELLED, np.nan, totals)
        parts.append(numerators[drawn].sum(axis=1) / totals)

    # A ratio that is undefined could lie beyond either end.
    ratios = np.concatenate(parts)
    low = np.quantile(np.nan_to_num(ratios, nan=-1e200), 0.025)
    high = np.quantile(np.nan_to_num(ratios, nan=1e200), 0.975)
    return (-np.inf if abs(low) > 1e100 else low), (np.inf if abs(high) > 1e100 else high)

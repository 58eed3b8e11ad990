"""How much of each effect is left once TMI is matched."""

from typing import Any

import numpy as np
import pandas as pd

from numit.arrays import Array, chunks
from numit.stats.estimate import NO_SPREAD, UNDEFINED, estimate
from numit.streams import stream
from numit.tables.t_tests import TEST_KEYS

SHARE_COLUMNS = [*TEST_KEYS, "n", "plain", "matched", "share_left", "ci_low", "ci_high"]
SHARE_COLUMNS += ["p_beyond_margin", "note"]
# Below this, a few subjects' differences have cancelled but for rounding.
_CANCELLED = 1e-10


def p_beyond_margin(matched: Array, plain: Array, margin: float) -> Array:
    """A minimum-effect test of |mean matched| <= margin |mean plain|, over the last axis.

    Matching leaves a small, systematic part of a pure change of TMI, which an ordinary t-test
    finds. With a margin of zero this is that t-test.
    """
    return estimate(matched.T).p_beyond(margin * np.abs(plain.mean(axis=-1)))


def _interval(ratios: Array) -> Array:
    """A ratio that is undefined could lie beyond either end."""
    ends = [
        np.quantile(np.nan_to_num(ratios, nan=far), level)
        for far, level in ((-1e200, 0.025), (1e200, 0.975))
    ]
    return np.where(np.abs(ends) > 1e100, [-np.inf, np.inf], ends)


def _share(
    plain: Array, matched: Array, margin: float, resamples: int, rng: np.random.Generator
) -> dict[str, Any]:
    row = {"n": len(plain), "plain": plain.mean(), "matched": matched.mean()}
    if np.isnan(matched).any():
        return row | {"note": UNDEFINED}
    if min(plain.std(), matched.std(), abs(plain.mean())) < NO_SPREAD:
        return row | {"note": "the differences do not vary between subjects, so no share"}
    ratios = []
    for chunk in chunks(resamples, len(plain)):
        drawn = rng.integers(len(plain), size=(chunk.stop - chunk.start, len(plain)))
        totals = plain[drawn].sum(axis=1)
        ratios.append(
            matched[drawn].sum(axis=1) / np.where(np.abs(totals) < _CANCELLED, np.nan, totals)
        )
    low, high = _interval(np.concatenate(ratios))
    unclear = estimate(plain).p_value >= 0.05
    return row | {
        "share_left": matched.mean() / plain.mean(),
        "ci_low": low,
        "ci_high": high,
        "p_beyond_margin": p_beyond_margin(matched, plain, margin),
        "note": "no clear plain effect, so the share means little" if unclear else "",
    }


def shares_left(
    plain: pd.DataFrame, matched: pd.DataFrame, margin: float, bootstrap: int, seed: int
) -> pd.DataFrame:
    """Mean matched over mean plain difference, with a 95% percentile bootstrap over subjects."""
    columns = [*TEST_KEYS, "subject", "value"]
    both = plain[columns].merge(
        matched[columns], on=[*TEST_KEYS, "subject"], suffixes=("", "_matched")
    )
    rows = []
    for key, values in both.groupby(TEST_KEYS, sort=False):
        rng = stream(seed, "bootstrap", *map(str, key))
        pair = values["value"].to_numpy(), values["value_matched"].to_numpy()
        rows.append(dict(zip(TEST_KEYS, key, strict=True)) | _share(*pair, margin, bootstrap, rng))
    return pd.DataFrame(rows, columns=SHARE_COLUMNS)

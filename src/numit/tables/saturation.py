"""saturation.tsv: whether quantiles pile up at 0 or 1, where a difference means little."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.errors import quote_names, warn_user
from numit.stats.contrast import Contrast
from numit.tables.selection import order_by_condition, where
from numit.tables.unique import HALVES, SUM
from numit.tables.values import list_value_columns
from numit.var.atoms import VAR_MEASURES

_EDGE = 0.01
_MOST_AT_EDGES = 0.5
# No effect can show either if every compared recording has a mean this near to one end.
_MEAN_EDGE = 0.05
_KEYS = ["group", "condition", "measure", "atom"]
_COUNTS = ["near_0", "near_1", "n"]


def _count_edges(normalised: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """Yield the `_KEYS` and the `_COUNTS` of each atom of one subject's recordings."""
    atoms = [name for name in list_value_columns(normalised) if name != "tmi"]
    defined = where(normalised, normalisation="numit").dropna(subset=atoms)
    for measure, rows in defined.groupby("measure", sort=False):
        by_atom = dict(zip(atoms, rows[atoms].to_numpy().T, strict=True))
        if VAR_MEASURES[measure].one_unique:
            # One unique atom is zero by definition, so only the other can pile up.
            by_atom |= dict.fromkeys(HALVES, np.maximum(by_atom["unique_x"], by_atom["unique_y"]))
        group, conditions = rows["group"].iloc[0], rows["condition"].to_numpy()
        for atom, condition in product(atoms, dict.fromkeys(conditions)):
            quantiles = by_atom[atom][conditions == condition]
            near_0, near_1 = (quantiles < _EDGE).sum(), (quantiles > 1 - _EDGE).sum()
            yield group, condition, measure, atom, near_0, near_1, len(quantiles)


def tabulate_saturation(tables: Iterable[pd.DataFrame], conditions: Sequence[str]) -> pd.DataFrame:
    """Find the share of quantiles within 0.01 of 0 or 1. Above a half, warn of saturation."""
    rows = [row for table in tables for row in _count_edges(table)]
    totals = pd.DataFrame(rows, columns=[*_KEYS, *_COUNTS]).groupby(_KEYS, sort=False).sum()
    shares = totals[["near_0", "near_1"]].div(totals["n"], axis=0).add_prefix("share_")
    table = shares.assign(saturated=shares.sum(axis=1) > _MOST_AT_EDGES).reset_index()
    flagged = table[table["saturated"]]
    if not flagged.empty:
        atoms = quote_names((flagged["measure"] + " " + flagged["atom"]).unique())
        message = f"Most quantiles of {atoms} lie at 0 or 1, where differences mean little."
        warn_user(f"{message} See saturation.tsv or, for ΦID, phiid_saturation.tsv.")
    return order_by_condition(table, conditions)


def lie_at_an_end(means: Array) -> bool:
    """Tell whether these recordings' mean quantiles all lie near 0, or all near 1."""
    return bool(means.max() < _MEAN_EDGE or means.min() > 1 - _MEAN_EDGE)


def is_saturated(
    measure: str,
    atom: str,
    contrast: Contrast,
    baseline: str | None,
    means: pd.DataFrame,
    saturation: pd.DataFrame,
) -> bool:
    """Tell whether an atom's quantiles are saturated in the recordings that a contrast compares.

    `means` are the wide values of subject_means.tsv, and `saturation` is saturation.tsv.
    """
    recordings = contrast.list_recordings(baseline)
    cells = {(key.group, key.condition) for key in recordings}
    flagged = where(saturation, measure=measure, saturated=True)
    for name in HALVES if atom == SUM else [atom]:
        piled = where(flagged, atom=name)
        is_at_an_end = lie_at_an_end(means.loc[recordings, (measure, "numit", name)].to_numpy())
        if is_at_an_end or not cells.isdisjoint(
            zip(piled["group"], piled["condition"], strict=True)
        ):
            return True
    return False

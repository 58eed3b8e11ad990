"""What the paper gained in print (PLOS Comput Biol 21:e1013629).

We have only the captions, so these statements are our reading of what each is there to show.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from numit.paper.claims.verdicts import Claim, NotInStudyError, require_rows
from numit.stats.significance import SIGNIFICANCE_LEVEL

_UNKNOWN = "unknown, as we have only the caption"


def _find_least_step(table: pd.DataFrame) -> float:
    """Return the least step of NuMIT redundancy as the sources' correlation grows."""
    curve = require_rows(table, panel="correlation", atom="redundancy", normalisation="numit")
    return np.diff(curve["value"]).min()


def _measure_distance_from_balance(table: pd.DataFrame, atom: str, sign: int) -> float:
    """Return how far from equal coupling the atom is greatest or, with `sign` -1, least."""
    curve = require_rows(table, panel="coupling", atom=atom, normalisation="numit")
    extreme = curve.iloc[(sign * curve["value"]).argmax()]
    return abs(extreme["level"] - extreme["other_coupling"])


def _get_gain_p_value(table: pd.DataFrame, atom: str) -> float:
    """Return the two-sided p-value where the gain is positive, and else 1."""
    row = require_rows(table, atom=atom).iloc[0]
    if pd.isna(row["p_value"]):
        raise NotInStudyError(f"pooled test: {row['note']}")
    return row["p_value"] if row["interaction"] > 0 else 1


def list_published_claims() -> Iterator[Claim]:
    """Yield the claims of the published Fig. 3 and Table 1."""
    make_figure_claim = partial(Claim, "Published Fig. 3", "published", paper_value=_UNKNOWN)
    statement = "NuMIT redundancy grows with the sources' correlation."
    yield make_figure_claim(
        statement, "its least step, in our own system", _find_least_step, ">=", 0
    )
    for atom, sign, words in (
        ("unique", -1, "unique information is least"),
        ("synergy", 1, "synergy is greatest"),
    ):
        statement = f"NuMIT {words} where the two sources are coupled alike."
        distance = partial(_measure_distance_from_balance, atom=atom, sign=sign)
        yield make_figure_claim(
            statement, "distance from there, in our own system", distance, "<=", 0.05
        )
    for atom in ("synergy", "redundancy"):
        statement = f"Pooled over the drugs, MMI and CCS {atom} agree better under NuMIT."
        quantity = "p of the gain, in our own model"
        p_value = partial(_get_gain_p_value, atom=atom)
        yield Claim(
            target="Published Table 1",
            source="pooled",
            statement=statement,
            quantity=quantity,
            compute=p_value,
            relation="<",
            bound=SIGNIFICANCE_LEVEL,
            paper_value=_UNKNOWN,
        )

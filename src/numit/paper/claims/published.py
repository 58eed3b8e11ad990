"""What the paper gained in print (PLOS Comput Biol 21:e1013629).

We have only the captions, so these statements are our reading of what each is there to show.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from numit.paper.claims.verdicts import Claim, NotInStudyError, rows


def _least_step(table: pd.DataFrame) -> float:
    curve = rows(table, panel="correlation", atom="redundancy", normalisation="numit")
    return np.diff(curve["value"]).min()


def _from_balance(table: pd.DataFrame, atom: str, sign: int) -> float:
    curve = rows(table, panel="coupling", atom=atom, normalisation="numit")
    extreme = curve.iloc[(sign * curve["value"]).argmax()]
    return abs(extreme["level"] - extreme["other_coupling"])


def _p_of_a_gain(table: pd.DataFrame, atom: str) -> float:
    """The two-sided p where the gain is positive, and else 1."""
    row = rows(table, atom=atom).iloc[0]
    if pd.isna(row["p_value"]):
        raise NotInStudyError(f"pooled test: {row['note']}")
    return row["p_value"] if row["interaction"] > 0 else 1


def published_claims() -> Iterator[Claim]:
    figure = partial(Claim, "Published Fig. 3", "published")
    statement = "NuMIT redundancy grows with the sources' correlation."
    yield figure(statement, "its least step, in our own system", _least_step, ">=", 0)
    for atom, sign, words in (
        ("unique", -1, "unique information is least"),
        ("synergy", 1, "synergy is greatest"),
    ):
        statement = f"NuMIT {words} where the two sources are coupled alike."
        distance = partial(_from_balance, atom=atom, sign=sign)
        yield figure(statement, "distance from there, in our own system", distance, "<=", 0.05)
    for atom in ("synergy", "redundancy"):
        statement = f"Pooled over the drugs, MMI and CCS {atom} agree better under NuMIT."
        quantity, p_value = "p of the gain, in our own model", partial(_p_of_a_gain, atom=atom)
        yield Claim("Published Table 1", "pooled", statement, quantity, p_value, "<", 0.05)

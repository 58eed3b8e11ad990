"""A claim of the paper as a number and a criterion, and the verdict that follows."""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from numit.tables.selection import where

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class NotInStudyError(LookupError):
    """The rows that a claim is about were not computed."""


@dataclass(frozen=True)
class Claim:
    """It holds when `compute` of the table `source` stands in `relation` to `bound`."""

    target: str
    source: str
    statement: str
    quantity: str
    compute: Callable[[pd.DataFrame], float]
    relation: str
    bound: float


def rows(table: pd.DataFrame, /, **wanted: object) -> pd.DataFrame:
    """As `where`, for rows that a claim cannot do without."""
    if (table := where(table, **wanted)).empty:
        raise NotInStudyError(", ".join(f"{column} {value}" for column, value in wanted.items()))
    return table


def _verdict(claim: Claim, tables: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    if claim.source not in tables:
        return {"verdict": "not tested", "note": "needs the paper's recordings"}
    try:
        value = float(claim.compute(tables[claim.source]))
    except NotInStudyError as missing:
        return {"verdict": "not tested", "note": f"the study has no {missing}"}
    holds = _RELATIONS[claim.relation](value, claim.bound)
    return {"value": value, "verdict": "holds" if holds else "fails", "note": ""}


def verdicts(claims: Iterable[Claim], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            {"target": claim.target, "claim": claim.statement, "quantity": claim.quantity}
            | {"criterion": f"value {claim.relation} {claim.bound:g}"}
            | _verdict(claim, tables)
            for claim in claims
        ],
        columns=["target", "claim", "quantity", "value", "criterion", "verdict", "note"],
    )

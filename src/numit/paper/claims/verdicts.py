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
    """A claim that holds when `compute` of the table `source` stands in `relation` to `bound`.

    `target` is the paper's figure or table, and `quantity` says in words what `compute` gives.
    `paper_value` is what the paper prints or says of the quantity. `explain` may add a note on
    our value.
    """

    target: str
    source: str
    statement: str
    quantity: str
    compute: Callable[[pd.DataFrame], float]
    relation: str
    bound: float
    paper_value: str = ""
    explain: Callable[[pd.DataFrame], str] = lambda _: ""


def require_rows(table: pd.DataFrame, /, **wanted: object) -> pd.DataFrame:
    """Return the rows with these values, or raise `NotInStudyError` if there are none."""
    rows = where(table, **wanted)
    if rows.empty:
        raise NotInStudyError(", ".join(f"{column} {value}" for column, value in wanted.items()))
    return rows


def _judge_claim(claim: Claim, tables: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    if claim.source not in tables:
        return {"verdict": "not tested", "note": "needs the paper's recordings"}
    try:
        value = float(claim.compute(tables[claim.source]))
    except NotInStudyError as missing:
        return {"verdict": "not tested", "note": f"the study has no {missing}"}
    holds = _RELATIONS[claim.relation](value, claim.bound)
    note = claim.explain(tables[claim.source])
    return {"value": value, "verdict": "holds" if holds else "fails", "note": note}


def _word_paper_value(claim: Claim) -> str:
    """Return the paper's value. Most claims are in words, which give at most a sign."""
    if claim.paper_value:
        return claim.paper_value
    if claim.bound:
        return "no number is given"
    return {"<": "below 0", "<=": "0", ">": "above 0", ">=": "0 or more"}[claim.relation]


def judge_claims(claims: Iterable[Claim], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Judge each claim on its table, and return a row for each."""
    rows = [
        {
            "target": claim.target,
            "claim": claim.statement,
            "quantity": claim.quantity,
            "criterion": f"value {claim.relation} {claim.bound:g}",
            **_judge_claim(claim, tables),
            "paper_value": _word_paper_value(claim),
        }
        for claim in claims
    ]
    columns = ["target", "claim", "quantity", "value", "criterion", "verdict", "note"]
    columns += ["paper_value"]
    return pd.DataFrame(rows, columns=columns)

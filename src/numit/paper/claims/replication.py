"""The paper's directional claims, judged on recordings that are not the paper's."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from numit.labels import ATOM_LABELS
from numit.paper.claims.verdicts import NotInStudyError, rows
from numit.paper.comparisons import COMPARISONS
from numit.stats.estimate import recover_error

# Cohen's small effects: in the subjects' standard deviations, and between two correlations.
_SMALL_D, _SMALL_R = 0.2, 0.1
_NUMERALS = {1: "I", 2: "II", 3: "III"}
_COLUMNS = (
    "target claim group condition effect p_value criterion verdict reference_group "
    "reference_effect reference_p_value difference difference_p_value note caveat "
    "ci_low ci_high conclusion"
).split()


class Direction(NamedTuple):
    """The claim that the effect in the row `key` of `table` has this `sign`."""

    target: str
    statement: str
    table: str
    key: dict[str, Any]
    sign: int


def _directions() -> Iterator[Direction]:
    def on_tests(target: str, words: str, key: tuple[str, str, str], sign: int) -> Direction:
        statement = f"{words} {'rises' if sign > 0 else 'falls'} under the drug."
        named = dict(zip(("measure", "normalisation", "atom"), key, strict=True))
        return Direction(target, statement, "t_tests", named, sign)

    for figure, measure, atom, sign in (
        (4, "mmi", "synergy", 1),
        (4, "mmi", "redundancy", -1),
        (7, "dep", "synergy", 1),
        (8, "ccs", "synergy", 1),
    ):
        words = f"NuMIT {measure.upper()} {atom}"
        yield on_tests(f"Fig. {figure}", words, (measure, "numit", atom), sign)
    yield on_tests("Fig. 6", "The TMI", ("mmi", "raw", "tmi"), -1)
    for figure, measure in ((4, "mmi"), (7, "dep")):
        for atom in ("redundancy", "unique_x", "unique_y", "synergy"):
            label = ATOM_LABELS[atom][0].lower() + ATOM_LABELS[atom][1:]
            words = f"Raw {measure.upper()} {label}"
            yield on_tests(f"Fig. {figure}", words, (measure, "raw", atom), -1)
    for number, atom, response, predictor in COMPARISONS:
        pair = f"{response.upper()} and {predictor.upper()}"
        statement = f"{pair} agree better on {atom} under NuMIT than under NMI."
        key = {"table": number, "atom": atom}
        yield Direction(f"Table {_NUMERALS[number]}", statement, "regressions", key, 1)


def _effect(claim: Direction, tables: dict[str, pd.DataFrame], **who: str) -> tuple[float, float]:
    row = rows(tables[claim.table], **claim.key, **who).iloc[0]
    return row["mean_difference" if claim.table == "t_tests" else "interaction"], row["p_value"]


def _found(claim: Direction, effect: float, p_value: float) -> bool:
    return bool(claim.sign * effect > 0 and p_value < 0.05)


def _conclusion(claim: Direction, test: pd.Series, verdict: str) -> dict[str, Any]:
    """A claim that fails is inconclusive while its interval has room for a small real effect."""
    if claim.table == "t_tests":
        low, high = test["ci_low"], test["ci_high"]
        small = _SMALL_D * recover_error(test) * np.sqrt(test["n"])
    else:
        reach = stats.t.ppf(0.975, test["df"]) * abs(test["interaction"] / test["t"])
        low, high, small = test["interaction"] - reach, test["interaction"] + reach, _SMALL_R
    is_ruled_out = max(claim.sign * low, claim.sign * high) < small
    is_open = verdict == "fails" and not is_ruled_out
    return {"ci_low": low, "ci_high": high, "conclusion": "inconclusive" if is_open else verdict}


def _beside_reference(
    claim: Direction, tables: dict[str, pd.DataFrame], who: dict[str, str]
) -> dict[str, Any]:
    """The same effect in the reference group, which a reader needs in order to judge it."""
    contrast = rows(tables["group_tests"], **who)
    group, condition = contrast.iloc[0][["reference_group", "reference_condition"]]
    effect, p_value = _effect(claim, tables, group=group, condition=condition)
    row = {"reference_group": group, "reference_effect": effect, "reference_p_value": p_value}
    notes = [f"also found in {group!r}"] * _found(claim, effect, p_value)
    if claim.table == "t_tests":
        test = rows(contrast, **claim.key).iloc[0]
        row |= {"difference": test["difference"], "difference_p_value": test["p_value"]}
        notes += [f"not shown to differ from {group!r}"] * (not test["p_value"] < 0.05)
    return row | {"note": "; ".join(notes)}


def _judged(
    claim: Direction, tables: dict[str, pd.DataFrame], who: dict[str, str]
) -> dict[str, Any]:
    try:
        effect, p_value = _effect(claim, tables, **who)
    except NotInStudyError:
        return {
            "verdict": "not tested",
            "conclusion": "not tested",
            "note": "the study lacks the measure",
        }
    verdict = "holds" if _found(claim, effect, p_value) else "fails"
    row: dict[str, Any] = {"effect": effect, "p_value": p_value, "verdict": verdict, "note": ""}
    row |= _conclusion(claim, rows(tables[claim.table], **claim.key, **who).iloc[0], verdict)
    if "group_tests" in tables and who["group"] in set(tables["group_tests"]["group"]):
        row |= _beside_reference(claim, tables, who)
    if claim.table == "t_tests" and claim.key["normalisation"] == "numit":
        shares = claim._replace(key=claim.key | {"normalisation": "nmi"})
        if _found(claim, *_effect(shares, tables, **who)):
            row["note"] = "; ".join(filter(None, (row["note"], "NMI finds it too")))
    return row


def tabulate_replication(
    replication: Sequence[str], caveat: str | None, **tables: pd.DataFrame
) -> pd.DataFrame:
    """Judge each claim in each condition of the groups that `replication` names."""
    contrasts = tables["t_tests"][["group", "condition"]].drop_duplicates()
    found = [
        {"target": claim.target, "claim": claim.statement, **who}
        | {"criterion": f"effect {'>' if claim.sign > 0 else '<'} 0 at p < 0.05"}
        | _judged(claim, tables, who)
        for who in contrasts[contrasts["group"].isin(replication)].to_dict("records")
        for claim in _directions()
    ]
    table = pd.DataFrame(found, columns=_COLUMNS)
    return table.assign(caveat=caveat or "A replication on other data than the paper's.")

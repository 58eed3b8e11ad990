"""What the paper says of its psychedelic study, in our words, and the values that it prints."""

from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import stats

from numit.paper.claims.verdicts import Claim, rows
from numit.pid.atoms import ATOMS

_SUBJECTS = {"LSD": 15, "KET": 19, "PSIL": 14}
_NUMERALS = {1: "Table I", 2: "Table II", 3: "Table III"}
# Our subsets and nulls are other random draws than the authors'.
_CORRELATION_TOLERANCE = 0.1

PRINTED = pd.DataFrame(
    [
        (1, "synergy", "LSD", 0.071, 0.690, "0.08"),
        (1, "synergy", "KET", 0.220, 0.738, "0.08"),
        (1, "synergy", "PSIL", -0.439, 0.790, "0.001"),
        (1, "redundancy", "LSD", 0.488, 0.723, "0.45"),
        (1, "redundancy", "KET", 0.026, 0.755, "0.02"),
        (1, "redundancy", "PSIL", -0.152, 0.760, "0.01"),
        (2, "synergy", "LSD", 0.032, 0.638, "0.10"),
        (2, "synergy", "KET", 0.502, 0.689, "0.50"),
        (2, "synergy", "PSIL", 0.631, 0.575, "0.87"),
        (3, "synergy", "LSD", 0.830, 0.931, "0.59"),
        (3, "synergy", "KET", 0.720, 0.978, "0.15"),
        (3, "synergy", "PSIL", -0.300, 0.921, "0.004"),
    ],
    columns=["table", "atom", "group", "r_nmi", "r_numit", "p_printed"],
).assign(n=lambda printed: printed["group"].map(_SUBJECTS))

Table: TypeAlias = pd.DataFrame


def _by_drug(table: Table, /, **wanted: object) -> Table:
    return pd.concat(rows(table, group=drug, **wanted) for drug in _SUBJECTS)


def _atoms(tests: Table, measure: str, normalisation: str) -> Table:
    return pd.concat(
        _by_drug(tests, measure=measure, normalisation=normalisation, atom=atom) for atom in ATOMS
    )


def _significant(tests: Table, measure: str, atom: str, sign: int) -> float:
    own = _by_drug(tests, measure=measure, normalisation="numit", atom=atom)
    return ((sign * own["mean_difference"] > 0) & (own["p_value"] < 0.05)).sum()


def _largest_raw_change(tests: Table, measure: str) -> float:
    return _atoms(tests, measure, "raw")["mean_difference"].max()


def _consistent_nmi(tests: Table, measure: str) -> float:
    own = _atoms(tests, measure, "nmi")
    direction = np.sign(own["mean_difference"]) * (own["p_value"] < 0.05)
    return (direction.groupby(own["atom"]).sum().abs() == len(_SUBJECTS)).sum()


def _figure_claims() -> Iterator[Claim]:
    def on_tests(figure: int, *claim: object) -> Claim:
        return Claim(f"Fig. {figure}", "t_tests", *claim)  # type: ignore[arg-type]

    for figure, measure in ((4, "mmi"), (7, "dep")):
        statement = f"Every raw {measure.upper()} atom falls under every drug."
        change = partial(_largest_raw_change, measure=measure)
        yield on_tests(figure, statement, "largest mean change, in nats", change, "<", 0)
        statement = f"No NMI {measure.upper()} atom changes alike under all three drugs."
        consistent = partial(_consistent_nmi, measure=measure)
        yield on_tests(figure, statement, "atoms that do, at p < 0.05", consistent, "<=", 0)
    yield on_tests(
        4,
        "Most NMI changes under MMI are not significant.",
        "share with p < 0.05",
        lambda tests: (_atoms(tests, "mmi", "nmi")["p_value"] < 0.05).mean(),
        "<",
        0.5,
    )
    effects = (4, "mmi", "synergy", 1), (4, "mmi", "redundancy", -1)
    for figure, measure, atom, sign in (
        *effects,
        (7, "dep", "synergy", 1),
        (8, "ccs", "synergy", 1),
    ):
        verb = "rises" if sign > 0 else "falls"
        statement = f"NuMIT {measure.upper()} {atom} {verb} under all three drugs."
        count = partial(_significant, measure=measure, atom=atom, sign=sign)
        yield on_tests(figure, statement, "drugs where it does, at p < 0.05", count, ">=", 3)
    yield Claim(
        "Fig. 6",
        "example",
        "In one ketamine subject, TMI is consistently higher under placebo.",
        "share of subsets where it is",
        lambda example: (rows(example, group="KET")["tmi"] < 0).mean(),
        ">=",
        0.95,
    )


def _gain(regressions: Table, number: int) -> float:
    own = _by_drug(regressions, table=number)
    # The paper itself makes an exception of psilocybin in Table II.
    own = own[(own["group"] != "PSIL") | (number != 2)]
    return (own["r_numit"] - own["r_nmi"]).min(skipna=False)


def _distance(regressions: Table, printed: pd.Series) -> float:
    ours = rows(regressions, **printed[["table", "atom", "group"]].to_dict()).iloc[0]
    return np.max([abs(ours[name] - printed[name]) for name in ("r_nmi", "r_numit")])


def _misprinted(printed: Table, number: int) -> float:
    """Rows whose p-value no correlations that round to the printed ones could give."""
    wrong = 0
    for _, row in rows(printed, table=number).iterrows():
        r_0, r_1 = np.meshgrid(*(row[r] + np.array([-5e-4, 5e-4]) for r in ("r_nmi", "r_numit")))
        t = (r_1 - r_0) / np.sqrt((2 - r_0**2 - r_1**2) / (row["n"] - 2))
        p_values = 2 * stats.t.sf(np.abs(t), 2 * row["n"] - 4)
        rounding = 10.0 ** -len(row["p_printed"].partition(".")[2]) / 2
        wrong += (
            not p_values.min() - rounding <= float(row["p_printed"]) <= p_values.max() + rounding
        )
    return wrong


def _table_claims() -> Iterator[Claim]:
    yield Claim(
        "Table I, Fig. 5",
        "regressions",
        "Under NuMIT, MMI and CCS correlate at nearly 0.7 or more.",
        "lowest correlation",
        lambda regressions: _by_drug(regressions, table=1)["r_numit"].min(skipna=False),
        ">=",
        0.65,
    )
    for number, name in _NUMERALS.items():
        target = f"{name}, Fig. {5 if number == 1 else 9}"
        statement = "The measures agree better under NuMIT than under NMI"
        statement += ", psilocybin aside." if number == 2 else "."
        gain = partial(_gain, number=number)
        yield Claim(target, "regressions", statement, "least gain in correlation", gain, ">", 0)
        statement = "The printed p-values follow from the printed correlations."
        wrong = partial(_misprinted, number=number)
        yield Claim(name, "printed", statement, "rows where they do not", wrong, "<=", 0)
        for _, row in rows(PRINTED, table=number).iterrows():
            yield Claim(
                name,
                "regressions",
                f"For {row['group']} {row['atom']} the correlations are {row['r_nmi']:.3f} under "
                f"NMI and {row['r_numit']:.3f} under NuMIT.",
                "larger distance from ours",
                partial(_distance, printed=row),
                "<=",
                _CORRELATION_TOLERANCE,
            )


def study_claims() -> Iterator[Claim]:
    yield from _figure_claims()
    yield from _table_claims()

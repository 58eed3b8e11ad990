"""What the paper says of its psychedelic study, in our words, and the values that it prints."""

from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import stats

from numit.paper.claims.verdicts import SIGNIFICANCE, Claim, require_rows
from numit.paper.comparisons import TABLE_NAMES
from numit.pid.atoms import ATOMS

_SUBJECTS = {"LSD": 15, "KET": 19, "PSIL": 14}
# The figure, the measure, the atom and the sign of each effect that the paper finds under NuMIT.
NUMIT_EFFECTS = (
    (4, "mmi", "synergy", 1),
    (4, "mmi", "redundancy", -1),
    (7, "dep", "synergy", 1),
    (8, "ccs", "synergy", 1),
)
# The correlations are printed to three decimals.
_CORRELATION_ROUNDING = np.array([-5e-4, 5e-4])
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


def _select_drugs(table: Table, /, **wanted: object) -> Table:
    """Return the rows with these values for all three drugs, none of which may be missing."""
    return pd.concat(require_rows(table, group=drug, **wanted) for drug in _SUBJECTS)


def _select_atoms(tests: Table, measure: str, normalisation: str) -> Table:
    return pd.concat(
        _select_drugs(tests, measure=measure, normalisation=normalisation, atom=atom)
        for atom in ATOMS
    )


def _count_significant_drugs(tests: Table, measure: str, atom: str, sign: int) -> float:
    """Count the drugs under which a NuMIT atom changes significantly, with this sign."""
    rows = _select_drugs(tests, measure=measure, normalisation="numit", atom=atom)
    return ((sign * rows["mean_difference"] > 0) & (rows["p_value"] < SIGNIFICANCE)).sum()


def _find_largest_raw_change(tests: Table, measure: str) -> float:
    return _select_atoms(tests, measure, "raw")["mean_difference"].max()


def _count_consistent_nmi_atoms(tests: Table, measure: str) -> float:
    """Count the NMI atoms that change significantly, with one sign, under all three drugs."""
    rows = _select_atoms(tests, measure, "nmi")
    direction = np.sign(rows["mean_difference"]) * (rows["p_value"] < SIGNIFICANCE)
    return (direction.groupby(rows["atom"]).sum().abs() == len(_SUBJECTS)).sum()


def _list_figure_claims() -> Iterator[Claim]:
    def make_claim(figure: int, *claim: object) -> Claim:
        return Claim(f"Fig. {figure}", "t_tests", *claim)  # type: ignore[arg-type]

    for figure, measure in ((4, "mmi"), (7, "dep")):
        statement = f"Every raw {measure.upper()} atom falls under every drug."
        change = partial(_find_largest_raw_change, measure=measure)
        yield make_claim(figure, statement, "largest mean change, in nats", change, "<", 0)
        statement = f"No NMI {measure.upper()} atom changes alike under all three drugs."
        consistent = partial(_count_consistent_nmi_atoms, measure=measure)
        yield make_claim(figure, statement, "atoms that do, at p < 0.05", consistent, "<=", 0)
    yield make_claim(
        4,
        "Most NMI changes under MMI are not significant.",
        "share with p < 0.05",
        lambda tests: (_select_atoms(tests, "mmi", "nmi")["p_value"] < SIGNIFICANCE).mean(),
        "<",
        0.5,
    )
    for figure, measure, atom, sign in NUMIT_EFFECTS:
        verb = "rises" if sign > 0 else "falls"
        statement = f"NuMIT {measure.upper()} {atom} {verb} under all three drugs."
        count = partial(_count_significant_drugs, measure=measure, atom=atom, sign=sign)
        yield make_claim(figure, statement, "drugs where it does, at p < 0.05", count, ">=", 3)
    yield Claim(
        "Fig. 6",
        "example",
        "In one ketamine subject, TMI is consistently higher under placebo.",
        "share of subsets where it is",
        lambda example: (require_rows(example, group="KET")["tmi"] < 0).mean(),
        ">=",
        0.95,
    )


def _find_least_gain(regressions: Table, number: int) -> float:
    """Return the least gain in correlation from NMI to NuMIT, in the table of this number."""
    rows = _select_drugs(regressions, table=number)
    if number == 2:  # The paper itself makes an exception of psilocybin in Table II.
        rows = rows[rows["group"] != "PSIL"]
    return (rows["r_numit"] - rows["r_nmi"]).min(skipna=False)


def _measure_distance(regressions: Table, printed: pd.Series) -> float:
    """Return the larger distance between a printed row's two correlations and ours."""
    ours = require_rows(regressions, **printed[["table", "atom", "group"]].to_dict()).iloc[0]
    return np.max([abs(ours[name] - printed[name]) for name in ("r_nmi", "r_numit")])


def _count_misprints(printed: Table, number: int) -> float:
    """Count the rows whose p-value no correlations that round to the printed ones could give."""
    misprints = 0
    for _, row in require_rows(printed, table=number).iterrows():
        r_nmi, r_numit = np.meshgrid(
            row["r_nmi"] + _CORRELATION_ROUNDING, row["r_numit"] + _CORRELATION_ROUNDING
        )
        t = (r_numit - r_nmi) / np.sqrt((2 - r_nmi**2 - r_numit**2) / (row["n"] - 2))
        p_values = 2 * stats.t.sf(np.abs(t), 2 * row["n"] - 4)
        decimals = len(row["p_printed"].partition(".")[2])
        rounding = 10.0**-decimals / 2
        if not p_values.min() - rounding <= float(row["p_printed"]) <= p_values.max() + rounding:
            misprints += 1
    return misprints


def _list_table_claims() -> Iterator[Claim]:
    yield Claim(
        "Table I, Fig. 5",
        "regressions",
        "Under NuMIT, MMI and CCS correlate at nearly 0.7 or more.",
        "lowest correlation",
        lambda regressions: _select_drugs(regressions, table=1)["r_numit"].min(skipna=False),
        ">=",
        0.65,
    )
    for number, name in TABLE_NAMES.items():
        target = f"{name}, Fig. {5 if number == 1 else 9}"
        statement = "The measures agree better under NuMIT than under NMI"
        statement += ", psilocybin aside." if number == 2 else "."
        gain = partial(_find_least_gain, number=number)
        yield Claim(target, "regressions", statement, "least gain in correlation", gain, ">", 0)
        statement = "The printed p-values follow from the printed correlations."
        misprints = partial(_count_misprints, number=number)
        yield Claim(name, "printed", statement, "rows where they do not", misprints, "<=", 0)
        for _, row in require_rows(PRINTED, table=number).iterrows():
            yield Claim(
                name,
                "regressions",
                f"For {row['group']} {row['atom']} the correlations are {row['r_nmi']:.3f} under "
                f"NMI and {row['r_numit']:.3f} under NuMIT.",
                "larger distance from ours",
                partial(_measure_distance, printed=row),
                "<=",
                _CORRELATION_TOLERANCE,
            )


def list_study_claims() -> Iterator[Claim]:
    """Yield the claims of Figs. 4 to 9 and Tables I to III."""
    yield from _list_figure_claims()
    yield from _list_table_claims()

"""What the paper says of its theory figures, in our words.

The paper gives no bounds, so one set serves every claim: a curve is flat if it moves by at most
0.05 and varies if it moves by more than 0.1, and a quantile within 0.05 of an end is at it.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

from numit.arrays import Array
from numit.labels import NORMALISATION_LABELS
from numit.paper.claims.verdicts import Claim, rows

_FLAT, _VARIES = 0.05, 0.1
_LEADERS = {"redundant": "redundancy", "unique": "unique", "synergistic": "synergy"}
_BOTH = ("redundancy", "synergy")
_PRINTED_GATES = ["0110", "0011", "0101", "0111", "1011", "1101", "1110"]

Table: TypeAlias = pd.DataFrame
Compute = Callable[[Table], float]


def _claim(
    source: str, statement: str, quantity: str, compute: Compute, relation: str, bound: float
) -> Claim:
    target = "Table IV" if source == "table4" else f"Fig. {int(source[3:])}"
    return Claim(target, source, statement, quantity, compute, relation, bound)


def _curve(table: Table, atom: str, normalisation: str = "numit", **panel: str) -> Array:
    return rows(table, atom=atom, normalisation=normalisation, **panel)["value"].to_numpy()


def _movement(table: Table, atoms: tuple[str, ...], normalisation: str, **panel: str) -> pd.Series:
    """How far each curve moves over the sweep."""
    own = rows(table, normalisation=normalisation, **panel)
    return own[own["atom"].isin(atoms)].groupby(["panel", "atom"])["value"].agg(np.ptp)


def _flat(source: str, statement: str, atoms: tuple[str, ...] = _BOTH, **panel: str) -> Claim:
    def compute(table: Table) -> float:
        return _movement(table, atoms, "numit", **panel).max()

    return _claim(source, statement, "largest range of a quantile", compute, "<=", _FLAT)


def _nmi_varies(source: str) -> Claim:
    return _claim(
        source,
        "NMI redundancy and synergy change with the noise.",
        "smallest range of a share",
        lambda table: _movement(table, _BOTH, "nmi").min(),
        ">",
        _VARIES,
    )


def _crossing(table: Table, normalisation: str) -> float:
    lead = _curve(table, "synergy", normalisation) - _curve(table, "redundancy", normalisation)
    return min(lead[0], -lead[-1])


def _fig01() -> Iterator[Claim]:
    yield _claim(
        "fig01",
        "Raw redundancy and synergy fall as the noise grows.",
        "largest step of either, in nats",
        lambda table: max(np.diff(_curve(table, atom, "raw")).max() for atom in _BOTH),
        "<",
        0,
    )
    for name in ("raw", "nmi"):
        yield _claim(
            "fig01",
            f"{NORMALISATION_LABELS[name]} curves cross: synergy leads in low noise, "
            "redundancy in high.",
            "smaller of the two leads",
            partial(_crossing, normalisation=name),
            ">",
            0,
        )
    yield _flat("fig01", "NuMIT redundancy and synergy do not depend on the noise.")


def _lead(values: pd.DataFrame, column: str, leader: str, by: str) -> float:
    """The least margin by which one atom is ahead of the others."""
    wide = values.pivot_table(index=by, columns="atom", values=column)
    return (wide[leader] - wide.drop(columns=leader).max(axis=1)).min()


def _fig02() -> Iterator[Claim]:
    for part, nats, leader in (("low", 1, "unique"), ("high", 3, "synergy")):

        def lead(table: Table, part: str = part, nats: int = nats, leader: str = leader) -> float:
            return _lead(rows(table, part=part, tmi=nats), "mean", leader, "tmi")

        statement = f"At a TMI of {nats}, the {leader} atom leads among random systems."
        yield _claim("fig02", statement, "lead of its mean, in nats", lead, ">", 0)
    yield _claim(
        "fig02",
        "No atom grows in proportion to the TMI.",
        "smallest range of a mean share",
        lambda table: rows(table, part="means").groupby("atom")["mean_share"].agg(np.ptp).min(),
        ">",
        _VARIES,
    )
    yield _claim(
        "fig02",
        "At low TMI most information is unique or redundant.",
        "share of synergy at the lowest TMI",
        lambda table: rows(table, part="means", atom="synergy")["mean_share"].iloc[0],
        "<",
        0.5,
    )


def _leaders(source: str) -> Iterator[Claim]:
    for panel, atom in _LEADERS.items():

        def least(table: Table, panel: str = panel, atom: str = atom) -> float:
            return _curve(table, atom, panel=panel).min()

        statement = f"The {panel} system's own atom has a quantile near 1 at every noise level."
        yield _claim(source, statement, "lowest quantile", least, ">=", 1 - _FLAT)


def _fig03() -> Iterator[Claim]:
    yield from _leaders("fig03")
    yield _claim(
        "fig03",
        "The redundant system's other atoms have quantiles near 0.",
        "highest quantile",
        lambda t: max(_curve(t, atom, panel="redundant").max() for atom in ("unique", "synergy")),
        "<=",
        _FLAT,
    )
    yield _flat(
        "fig03", "No quantile of the three systems depends on the noise.", (*_BOTH, "unique")
    )


def _drop_at_zero(table: Table) -> float:
    zero = _curve(table, "synergy", "raw", panel="DEP") < 1e-12
    quantiles = _curve(table, "synergy", panel="DEP")
    return quantiles[~zero].max() - quantiles[zero].min() if 0 < zero.sum() < len(zero) else 0


def _fig11() -> Iterator[Claim]:
    def rise(table: Table, normalisation: str) -> float:
        curve = _curve(table, "redundancy", normalisation, panel="CCS")
        return curve[-1] - curve[0]

    yield _flat("fig11", "Under CCS, NuMIT synergy is nearly constant.", ("synergy",), panel="CCS")
    statement = "Under CCS, NuMIT redundancy rises with the noise."
    yield _claim("fig11", statement, "its rise", partial(rise, normalisation="numit"), ">", 0)
    yield _claim(
        "fig11",
        "That rise is much smaller than the rise of NMI redundancy.",
        "ratio of the two",
        lambda table: rise(table, "numit") / rise(table, "nmi"),
        "<",
        0.5,
    )
    yield _flat(
        "fig11", "Under DEP, NuMIT redundancy is nearly flat.", ("redundancy",), panel="DEP"
    )
    statement = "Under DEP, NuMIT synergy drops as raw synergy reaches zero."
    yield _claim("fig11", statement, "size of the drop", _drop_at_zero, ">", _VARIES)


def _fig12() -> Iterator[Claim]:
    for atom, sign in (("redundancy", 1), ("unique", -1), ("synergy", 1)):

        def least_step(table: Table, atom: str = atom, sign: int = sign) -> float:
            wide = rows(table, atom=atom).pivot(index="tmi", columns="sources", values="mean")
            return (sign * np.diff(wide.to_numpy(), axis=1)).min()

        statement = f"The mean {atom} atom {'grows' if sign > 0 else 'shrinks'} with the system."
        quantity = "least step in that direction between sizes, at any TMI, in nats"
        yield _claim("fig12", statement, quantity, least_step, ">", 0)

    def added_curvature(table: Table) -> float:
        ranges = table.groupby(["sources", "atom"])["mean_share"].agg(np.ptp)
        return np.diff(ranges.groupby("sources").max()).min()

    statement = "Larger systems depart further from proportion to the TMI."
    quantity = "least growth between sizes in the largest range of a mean share"
    yield _claim("fig12", statement, quantity, added_curvature, ">", 0)


def _wrong_gates(table: Table) -> float:
    derived = ["".join(map(str, table[name])) for name in table.columns[2:]]
    return len(set(enumerate(derived)) ^ set(enumerate(_PRINTED_GATES)))


def theory_claims() -> Iterator[Claim]:
    yield from _fig01()
    yield from _fig02()
    yield from _fig03()
    yield _flat("fig10", "NuMIT redundancy and synergy of the asymmetric system are constant.")
    yield _nmi_varies("fig10")
    yield from _fig11()
    yield from _fig12()
    yield _flat("fig13", "NuMIT redundancy and synergy of larger systems are about constant.")
    yield _nmi_varies("fig13")
    statement = "Constants and negations aside, the 16 gates come down to the seven printed."
    yield _claim("table4", statement, "gates that differ", _wrong_gates, "<=", 0)
    yield from _leaders("fig14")
    yield _claim(
        "fig14",
        "The redundant gate's redundancy stays clearly above its other atoms.",
        "least lead in quantile",
        lambda t: _lead(
            rows(t, panel="redundant", normalisation="numit"), "value", "redundancy", "flip"
        ),
        ">",
        _VARIES,
    )

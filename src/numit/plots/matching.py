"""What a change of TMI accounts for: plain against matched effects, and effects against TMI."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import ATOM_LABELS
from numit.plots.boxes import box, finish
from numit.plots.canvas import (
    ATOM_COLOURS,
    GREY,
    Canvas,
    contrasts,
    legend,
    zero_line,
)
from numit.tables.selection import where

_MARKERS = {"redundancy": "s", "synergy": "o"}


def plain_and_matched(
    canvas: Canvas,
    differences: pd.DataFrame,
    tests: pd.DataFrame,
    matched: pd.DataFrame,
    matched_tests: pd.DataFrame,
    shares: pd.DataFrame,
) -> Figure:
    measures, columns, atoms = (
        matched["measure"].unique(),
        contrasts(matched),
        matched["atom"].unique(),
    )
    figure, grid = canvas.panels(len(measures), len(columns), 1.9, sharey="row")
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            key = {
                "group": group,
                "condition": condition,
                "measure": measure,
                "normalisation": "numit",
            }
            plain, plain_tests, equal, equal_tests, share = (
                where(table, **key).set_index("atom")
                for table in (differences, tests, matched, matched_tests, shares)
            )
            for position, atom in enumerate(atoms):
                colour, stars = ATOM_COLOURS[atom], equal_tests.loc[atom, "stars"]
                if stars and share.loc[atom, "p_beyond_margin"] >= 0.05:
                    stars = "\N{ALMOST EQUAL TO}0"
                before = plain.loc[atom, "value"], colour, plain_tests.loc[atom, "stars"]
                box(axes, position - 0.22, *before, width=0.36, filled=False)
                box(axes, position + 0.22, equal.loc[atom, "value"], colour, stars, width=0.36)
            finish(axes, atoms)
        row[0].set_ylabel(f"Δ NuMIT {measure.upper()} (quantile)")
    canvas.head(grid, columns)
    square: dict[str, Any] = {"marker": "s", "linestyle": "", "color": GREY}
    entries = {"Plain": square | {"markerfacecolor": "white"}, "TMI-matched": square}
    entries["\N{ALMOST EQUAL TO}0 within the margin"] = {"linestyle": ""}
    legend(figure, entries, columns=3 if len(columns) > 1 else 2)
    return figure


def against_tmi(canvas: Canvas, differences: pd.DataFrame) -> Figure:
    measures, columns = differences["measure"].unique(), contrasts(differences)
    styles: dict[str, dict[str, Any]] = {
        atom: {"color": ATOM_COLOURS[atom], "marker": marker, "linestyle": "", "markersize": 3}
        for atom, marker in _MARKERS.items()
    }
    figure, grid = canvas.panels(len(measures), len(columns), 1.9, sharey="row", sharex=True)
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            own = where(differences, group=group, condition=condition, measure=measure)
            wide = own.pivot(index="subject", columns=["normalisation", "atom"], values="value")
            for side, (atom, style) in zip(("left", "right"), styles.items(), strict=True):
                tmi, change = wide["raw", "tmi"], wide["numit", atom]
                axes.plot(tmi, change, mew=0, alpha=0.85, **style)
                if min(tmi.nunique(), change.nunique()) > 1:
                    text = f"r = {tmi.corr(change):.2f}".replace("-", "\N{MINUS SIGN}")
                    place = {"left": 0.03, "right": 0.97}[side], 0.99
                    axes.text(
                        *place,
                        text,
                        transform=axes.transAxes,
                        ha=side,
                        va="top",
                        color=style["color"],
                    )
            zero_line(axes)
            axes.set_ymargin(0.2)
        row[0].set_ylabel(f"Δ NuMIT {measure.upper()} (quantile)")
    canvas.head(grid, columns)
    for axes in grid[-1]:
        axes.set_xlabel("Δ TMI (nats)")
    legend(figure, {ATOM_LABELS[atom]: style for atom, style in styles.items()})
    return figure

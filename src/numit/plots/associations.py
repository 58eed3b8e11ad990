"""Each subject's effect against an outcome."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import p_text, quantity_label
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas
from numit.plots.trends import SHOWN
from numit.tables.selection import where

_ROW = ["outcome", "group", "condition"]


def scatter(canvas: Canvas, associations: pd.DataFrame, points: pd.DataFrame) -> Figure:
    """Under the study's first measure."""
    measure, rows = associations["measure"].iloc[0], associations[_ROW].drop_duplicates()
    figure, grid = canvas.panels(len(rows), len(SHOWN), 2.1, sharey="row")
    for row, names in zip(grid, rows.to_dict("records"), strict=True):
        for axes, (normalisation, atom) in zip(row, SHOWN, strict=True):
            key = names | {"measure": measure, "normalisation": normalisation, "atom": atom}
            own, test = where(points, **key), where(associations, **key).iloc[0]
            axes.plot(own["value"], own["outcome_value"], "o", ms=3, color=ATOM_COLOURS[atom])
            found = f"ρ = {test['rho']:.2f}, corrected {p_text(test['p_fdr'])}".replace("-", "−")
            verdict = found if pd.notna(test["rho"]) else "No test"
            title = canvas.subjects_of(names["group"], names["condition"])
            axes.set_title(f"{title}\n{verdict}, n = {test['n']}", size="small")
            axes.set_xlabel("Δ " * bool(canvas.baseline) + quantity_label(measure, atom))
            axes.locator_params(axis="x", nbins=4)
        row[0].set_ylabel(textwrap.fill("Δ " * bool(own["is_change"].any()) + names["outcome"], 28))
    tested = associations["p_value"].count()
    figure.supxlabel(f"Spearman's ρ. The FDR is over all {tested} tests.", color=GREY)
    return figure

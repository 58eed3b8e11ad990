"""Each subject's O-information against their NuMIT synergy."""

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import p_text, quantity_label
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, contrasts
from numit.tables.selection import where


def with_synergy(canvas: Canvas, agreement: pd.DataFrame, points: pd.DataFrame) -> Figure:
    measures, columns = points["measure"].unique(), contrasts(points)
    figure, grid = canvas.panels(len(measures), len(columns), 2.1, sharey=True)
    delta = "Δ " * bool(canvas.baseline)
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            key = {"group": group, "condition": condition, "measure": measure}
            own, test = where(points, **key), where(agreement, **key, over="subjects").iloc[0]
            axes.plot(own["synergy"], own["o_information"], "o", ms=3, c=ATOM_COLOURS["synergy"])
            title = canvas.subjects_of(group, condition)
            found = f"ρ = {test['rho']:.2f}, ".replace("-", "−") * bool(pd.notna(test["rho"]))
            axes.set_title(f"{title}\n{found}{p_text(test['p_value'])}", size="small")
            axes.set_xlabel(delta + quantity_label(measure, "synergy"))
        row[0].set_ylabel(f"{delta}O-information (nats)")
    figure.supxlabel("The two agree where ρ is negative.", color=GREY)
    return figure

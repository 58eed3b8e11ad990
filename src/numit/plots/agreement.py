"""Each subject's O-information against their NuMIT synergy."""

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import format_p_value, name_quantity, replace_hyphens
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, list_contrasts
from numit.tables.selection import where


def draw_o_information_agreement(
    canvas: Canvas, agreement: pd.DataFrame, points: pd.DataFrame
) -> Figure:
    """Draw O-information against synergy, with a panel for each measure and contrast."""
    measures = points["measure"].unique()
    contrasts = list_contrasts(points)
    colour = ATOM_COLOURS["synergy"]
    figure, grid = canvas.make_panels(len(measures), len(contrasts), row_height=2.1, sharey=True)
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, contrasts, strict=True):
            key = {"group": group, "condition": condition, "measure": measure}
            subjects = where(points, **key)
            axes.plot(subjects["synergy"], subjects["o_information"], "o", ms=3, c=colour)
            test = where(agreement, **key, over="subjects").iloc[0]
            verdict = format_p_value(test["p_value"])
            if pd.notna(test["rho"]):
                verdict = replace_hyphens(f"ρ = {test['rho']:.2f}, {verdict}")
            axes.set_title(f"{canvas.name_subjects(group, condition)}\n{verdict}", size="small")
            axes.set_xlabel(canvas.prefix_delta(name_quantity(measure, "synergy")))
        row[0].set_ylabel(canvas.prefix_delta("O-information (nats)"))
    figure.supxlabel("The two agree where ρ is negative.", color=GREY)
    return figure

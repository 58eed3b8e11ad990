"""Each subject's effect against an outcome."""

import textwrap

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import format_p_value, name_quantity, replace_hyphens
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas
from numit.plots.trends import SHOWN_QUANTITIES
from numit.tables.selection import where

_ROW_KEYS = ["outcome", "group", "condition"]


def _describe_test(test: pd.Series) -> str:
    if pd.isna(test["rho"]):
        return "No test"
    return replace_hyphens(f"ρ = {test['rho']:.2f}, corrected {format_p_value(test['p_fdr'])}")


def draw_associations(canvas: Canvas, associations: pd.DataFrame, points: pd.DataFrame) -> Figure:
    """Draw each outcome against the subjects' effects, under the study's first measure."""
    measure = associations["measure"].iloc[0]
    row_keys = associations[_ROW_KEYS].drop_duplicates().to_dict("records")
    figure, grid = canvas.make_panels(
        len(row_keys), len(SHOWN_QUANTITIES), row_height=2.1, sharey="row"
    )
    for row, row_key in zip(grid, row_keys, strict=True):
        title = canvas.name_subjects(row_key["group"], row_key["condition"])
        for axes, (normalisation, atom) in zip(row, SHOWN_QUANTITIES, strict=True):
            key = row_key | {"measure": measure, "normalisation": normalisation, "atom": atom}
            subjects = where(points, **key)
            colour = ATOM_COLOURS[atom]
            axes.plot(subjects["value"], subjects["outcome_value"], "o", ms=3, color=colour)
            test = where(associations, **key).iloc[0]
            axes.set_title(f"{title}\n{_describe_test(test)}, n = {test['n']}", size="small")
            axes.set_xlabel(canvas.prefix_delta(name_quantity(measure, atom)))
            axes.locator_params(axis="x", nbins=4)
        outcome = row_key["outcome"]
        label = f"Δ {outcome}" if subjects["is_change"].any() else outcome
        row[0].set_ylabel(textwrap.fill(label, 28))
    test_count = associations["p_value"].count()
    figure.supxlabel(f"Spearman's ρ. The FDR is over all {test_count} tests.", color=GREY)
    return figure

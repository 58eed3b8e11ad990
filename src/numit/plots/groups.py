"""Each group beside the reference group."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import p_text, shown
from numit.plots.boxes import box, finish
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, contrasts, legend
from numit.tables.selection import where


def _panel(axes: Axes, values: pd.DataFrame, tests: pd.DataFrame, differences: bool) -> None:
    for position, (_, test) in enumerate(tests.iterrows()):
        key = test[["measure", "normalisation", "atom"]].to_dict()
        colour = ATOM_COLOURS[test["atom"]]
        for side, prefix in ((-1, "reference_"), (1, "")):
            who = {"group": test[f"{prefix}group"], "condition": test[f"{prefix}condition"]}
            own = where(values, **key, **who)["value"]
            box(axes, position + 0.21 * side, own, colour, "", width=0.34, filled=side > 0)
        text = p_text(test["p_value"]) if pd.notna(test["p_value"]) else ""
        top = axes.get_xaxis_transform()
        axes.text(position, 0.99, text, transform=top, ha="center", va="top", size="x-small")
    finish(axes, list(tests["atom"]), zero=differences)
    axes.set_ymargin(0.3)


def against_reference(canvas: Canvas, table: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """`table` has each subject's difference from the baseline, or without pairs the mean."""
    measures, columns = tests["measure"].unique(), contrasts(tests)
    figure, grid = canvas.panels(
        len(measures) + 1, len(columns), 1.7, wide=len(columns) > 1, sharey="row"
    )
    delta = "Δ " * bool(canvas.baseline)
    rows = {f"{delta}TMI (nats)": where(tests, measure=measures[0], atom="tmi")}
    for measure in measures:
        label = f"{delta}NuMIT {measure.upper()} (quantile)"
        rows[label] = where(tests, measure=measure, normalisation="numit")
    for row, (label, own) in zip(grid, rows.items(), strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            _panel(axes, table, where(own, group=group, condition=condition), bool(delta))
        row[0].set_ylabel(label)
    reference = shown(tests["reference_group"].iloc[0], canvas.labels)
    canvas.head(grid, columns, tests["reference_group"].iloc[0])
    square: dict[str, Any] = {"marker": "s", "linestyle": "", "color": GREY}
    other = shown(columns[0][0], canvas.labels) if len(columns) == 1 else "Compared group"
    entries = {reference: square | {"markerfacecolor": "white"}, other: square}
    key = f"p: {', '.join(tests['test'].unique())}"
    legend(figure, entries | {key: {"linestyle": ""}}, columns=2 if len(columns) == 1 else 3)
    return figure

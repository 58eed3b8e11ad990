"""Each subject's line over the conditions or doses."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import format_number, format_p_value, get_label, name_quantity
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas
from numit.tables.selection import where
from numit.tables.trends import split_by_quantity

# The normalisation and atom of each column.
SHOWN_QUANTITIES = (("raw", "tmi"), ("numit", "synergy"), ("numit", "redundancy"))
_NARROWEST_GAP = 0.24  # As a share of the axis. Ticks that are closer have their labels turned.


def _draw_panel(axes: Axes, values: pd.DataFrame, positions: Sequence[float], test: Any) -> None:
    """Draw a line for each row of the (subject, condition) values, dotted if it has a gap."""
    values = values.set_axis(positions, axis=1).sort_index(axis=1)
    complete = values.dropna()
    if len(complete):
        axes.plot(complete.T, color=ATOM_COLOURS[test.atom], linewidth=0.6, alpha=0.5)
        axes.plot(complete.mean(), color="black", marker="o", markersize=3.5)
    if len(complete) < len(values):
        axes.plot(values.drop(complete.index).T, ":.", color=GREY, linewidth=0.6, markersize=2)
    title = f"Any difference: {format_p_value(test.p_omnibus)}"
    if pd.notna(test.slope):
        slope = format_number(test.slope, sign=True)
        title = f"Slope {slope}, {format_p_value(test.p_value)}\n{title}"
    axes.set_title(title, size="small")


def _label_conditions(
    axes: Axes, positions: Sequence[float], names: Sequence[str], are_doses: bool
) -> None:
    ticks = [textwrap.fill(name, 12) for name in names]
    is_crowded = np.diff(sorted(positions)).min() < _NARROWEST_GAP * np.ptp(positions)
    if are_doses:
        separator = ", " if is_crowded else "\n"
        ticks = [f"{dose:g}{separator}{name}" for dose, name in zip(positions, ticks, strict=True)]
    axes.set_xticks(positions, ticks, size="x-small", rotation=90 if is_crowded else 0)


def draw_trends(
    canvas: Canvas,
    trends: pd.DataFrame,
    means: pd.DataFrame,
    conditions: Mapping[str, Sequence[str]],
    doses: Mapping[str, float],
) -> Figure:
    """Draw the subjects' lines under the study's first measure, with a row for each group."""
    measure = trends["measure"].iloc[0]
    figure, grid = canvas.make_panels(
        len(conditions), len(SHOWN_QUANTITIES), row_height=2.2, sharey="col"
    )
    for column, (normalisation, atom) in zip(grid.T, SHOWN_QUANTITIES, strict=True):
        column_means = where(means, measure=measure, normalisation=normalisation, atom=atom)
        by_group = split_by_quantity(column_means, conditions)
        for axes, (key, values) in zip(column, by_group, strict=True):
            positions = [doses[name] if doses else index for index, name in enumerate(values)]
            _draw_panel(axes, values, positions, next(where(trends, **key).itertuples()))
            names = [get_label(name, canvas.labels) for name in values]
            _label_conditions(axes, positions, names, are_doses=bool(doses))
            label = name_quantity(measure, atom)
            if atom == "tmi" and key["group"] != "all":
                label = f"{get_label(key['group'], canvas.labels)}\n{label}"
            axes.set_ylabel(label)
    footnote = "A thin line is one subject, and the black one their mean."
    if trends["left_out"].any():
        footnote += " Dotted ones lack a condition, and are left out."
    figure.supxlabel(footnote, color=GREY)
    return figure

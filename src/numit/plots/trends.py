"""Each subject's line over the conditions or doses."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import number, p_text, quantity_label, shown
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas
from numit.tables.selection import where
from numit.tables.trends import split_by_quantity

SHOWN = (("raw", "tmi"), ("numit", "synergy"), ("numit", "redundancy"))


def _panel(axes: Axes, wide: pd.DataFrame, places: Sequence[float], test: Any) -> None:
    wide = wide.set_axis(places, axis=1).sort_index(axis=1)
    whole, colour = wide.dropna(), ATOM_COLOURS[test.atom]
    if len(whole):
        axes.plot(whole.T, color=colour, linewidth=0.6, alpha=0.5)
        axes.plot(whole.mean(), color="black", marker="o", markersize=3.5)
    if len(whole) < len(wide):
        axes.plot(wide.drop(whole.index).T, ":.", color=GREY, linewidth=0.6, markersize=2)
    slope = f"Slope {number(test.slope, sign=True)}, {p_text(test.p_value)}\n"
    text = slope * bool(pd.notna(test.slope)) + f"Any difference: {p_text(test.p_omnibus)}"
    axes.set_title(text, size="small")


def lines(
    canvas: Canvas,
    trends: pd.DataFrame,
    means: pd.DataFrame,
    conditions: Mapping[str, Sequence[str]],
    doses: Mapping[str, float],
) -> Figure:
    """Under the study's first measure. Groups are rows."""
    measure = trends["measure"].iloc[0]
    figure, grid = canvas.panels(len(conditions), len(SHOWN), 2.2, sharey="col")
    for column, (normalisation, atom) in zip(grid.T, SHOWN, strict=True):
        own = where(means, measure=measure, normalisation=normalisation, atom=atom)
        for axes, (names, wide) in zip(column, split_by_quantity(own, conditions), strict=True):
            places = [doses[name] if doses else at for at, name in enumerate(wide)]
            _panel(axes, wide, places, next(where(trends, **names).itertuples()))
            ticks = [textwrap.fill(shown(name, canvas.labels), 12) for name in wide]
            is_crowded = np.diff(sorted(places)).min() < 0.24 * np.ptp(places)
            gap = ", " if is_crowded else "\n"
            if doses:
                ticks = [f"{dose:g}{gap}{name}" for dose, name in zip(places, ticks, strict=True)]
            axes.set_xticks(places, ticks, size="x-small", rotation=90 * is_crowded)
            group = f"{shown(names['group'], canvas.labels)}\n" * (names["group"] != "all")
            axes.set_ylabel(group * (atom == "tmi") + quantity_label(measure, atom))
    dotted = " Dotted ones lack a condition, and are left out." * bool(trends["left_out"].any())
    figure.supxlabel(
        f"A thin line is one subject, and the black one their mean.{dotted}", color=GREY
    )
    return figure

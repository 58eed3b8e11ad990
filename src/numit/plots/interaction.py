"""Each effect beside that of independent channels, and the excess over it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import ATOM_LABELS
from numit.plots.canvas import BLUE, GREY, Canvas, add_legend, letter_panels
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.selection import where

_COMPARISON = ["group", "condition", "reference_group"]
_MOST_COLUMNS = 3
_BAR_HEIGHT = 0.26
_REAL, _INDEPENDENT = "#333333", "#BDBDBD"


def _draw_panel(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw two bars and an interval for each atom."""
    heights = np.arange(len(rows))
    axes.barh(heights - _BAR_HEIGHT, rows["effect"], _BAR_HEIGHT, color=_REAL)
    axes.barh(heights, rows["effect_independent"], _BAR_HEIGHT, color=_INDEPENDENT)
    below = heights + _BAR_HEIGHT
    axes.hlines(below, rows["ci_low"], rows["ci_high"], color=BLUE, linewidth=1)
    faces = np.where(rows["p_value"] < SIGNIFICANCE_LEVEL, BLUE, "white")
    axes.scatter(rows["excess"], below, 14, faces, edgecolors=BLUE, linewidths=0.8, zorder=3)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set_yticks(heights, rows["atom"].map(ATOM_LABELS))
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)
    axes.use_sticky_edges = False


def draw_interaction(canvas: Canvas, interaction: pd.DataFrame) -> Figure:
    """Draw the NuMIT atoms, with a panel for each measure and comparison."""
    quantiles = where(interaction, normalisation="numit")
    panels = list(quantiles.groupby([*_COMPARISON, "measure"], sort=False))
    n_columns = min(len(panels), _MOST_COLUMNS)
    n_rows = -(-len(panels) // n_columns)
    figure, grid = canvas.make_panels(n_rows, n_columns, row_height=2.1, sharex=True, sharey=True)
    for axes, ((*comparison, measure), rows) in zip(grid.flat, panels, strict=False):
        _draw_panel(axes, rows)
        axes.set_title(canvas.name_comparison(comparison, 34))
        axes.set_xlabel(f"Δ NuMIT {measure.upper()} (quantile)")
        axes.tick_params(labelbottom=True)
    for axes in grid.flat[len(panels) :]:
        axes.set_axis_off()
    letter_panels(grid.flat[: len(panels)])

    dot: dict[str, Any] = {"color": BLUE, "marker": "o", "markersize": 4, "linewidth": 1}
    entries = {
        "Recordings": {"color": _REAL, "linewidth": 5},
        "Independent channels": {"color": _INDEPENDENT, "linewidth": 5},
        "Excess, 95% interval": dot,
        "Open: p ≥ 0.05": dot | {"markerfacecolor": "white", "linestyle": ""},
    }
    add_legend(figure, entries, columns=2 if n_columns == 1 else 4)
    return figure

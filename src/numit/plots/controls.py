"""Each effect without and with the controls, and its reading.

A reading is the verdict on an effect after the controls: see `controls/readings.py`.
"""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.controls.readings import NO_CLEAR_EFFECT, SURVIVES
from numit.labels import ATOM_LABELS
from numit.plots.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, Canvas, add_legend, list_contrasts
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.selection import where

_PLAIN: dict[str, Any] = {"color": "black", "marker": "o"}


def _draw_estimate(
    axes: Axes, height: float, estimate: pd.Series, style: dict[str, Any], is_significant: bool
) -> None:
    """Draw an estimate, given as its size and its interval's ends. Fill it if significant."""
    size, low, high = estimate
    axes.plot([low, high], [height] * 2, color=style["color"], linewidth=0.9)
    face = style["color"] if is_significant else "white"
    axes.plot(size, height, markersize=3.2, markerfacecolor=face, markeredgewidth=0.7, **style)


def _write_reading(axes: Axes, height: float, finding: pd.Series) -> None:
    reading = finding["reading"]
    axes.text(
        0.02,
        height,
        f"{reading} †" if finding["saturated"] else reading,
        transform=axes.get_yaxis_transform(),
        va="center",
        size="small",
        weight="bold" if reading == SURVIVES else "normal",
        color=GREY if reading == NO_CLEAR_EFFECT else "black",
    )


def _draw_panel(
    axes: Axes, findings: pd.DataFrame, controls: pd.DataFrame, styles: dict[str, Any]
) -> None:
    """Draw a band for each atom, with its reading, its plain effect and its controlled ones."""
    for position, (_, finding) in enumerate(findings.iterrows()):
        heights = position + np.linspace(-0.1, 0.38, len(styles) + 1)
        plain = finding[["effect", "ci_low", "ci_high"]]
        _draw_estimate(axes, heights[0], plain, _PLAIN, finding["p_value"] < SIGNIFICANCE_LEVEL)
        for height, (control, style) in zip(heights[1:], styles.items(), strict=True):
            test = where(controls, atom=finding["atom"], control=control).iloc[0]
            controlled = test[["controlled", "controlled_low", "controlled_high"]]
            _draw_estimate(
                axes, height, controlled, style, test["p_beyond_margin"] < SIGNIFICANCE_LEVEL
            )
        _write_reading(axes, position - 0.3, finding)
        if position % 2 == 0:
            axes.axhspan(position - 0.5, position + 0.5, color="#F3F3F3", linewidth=0, zorder=0)
    axes.axvline(0, color=GREY, linestyle=(0, (4, 3)), linewidth=0.6, zorder=1)
    axes.set_yticks(range(len(findings)), findings["atom"].map(ATOM_LABELS))
    axes.set_ylim(len(findings) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)


def draw_controlled_effects(
    canvas: Canvas, findings: pd.DataFrame, controls: pd.DataFrame
) -> Figure:
    """Draw the plain and controlled effects, with a panel for each measure and contrast."""
    measures = findings["measure"].unique()
    contrasts = list_contrasts(findings)
    looks = cycle(zip((BLUE, ORANGE, GREEN, PURPLE), "s^Dv", strict=True))
    styles = {
        control: {"color": colour, "marker": marker}
        for control, (colour, marker) in zip(controls["control"].unique(), looks, strict=False)
    }
    figure, grid = canvas.make_panels(
        len(measures), len(contrasts), row_height=2.5, sharex="row", sharey=True
    )
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, contrasts, strict=True):
            key = {"group": group, "condition": condition, "measure": measure}
            controlled = where(controls, **key, normalisation="numit")
            _draw_panel(axes, where(findings, **key), controlled, styles)
            axes.set_xlabel(f"Δ NuMIT {measure.upper()} (quantile)")
    reference_group = findings["reference_group"].iloc[0] if "reference_group" in findings else ""
    canvas.label_grid(grid, contrasts, reference_group)

    markers = {"Plain": _PLAIN}
    for control, style in styles.items():
        markers[f"Equal {control.replace('_', ' ')}"] = style
    markers["Open: p ≥ 0.05"] = {"color": GREY, "marker": "o", "markerfacecolor": "white"}
    if findings["saturated"].any():
        markers["† saturated"] = {}
    entries = {text: style | {"linestyle": "", "markersize": 4} for text, style in markers.items()}
    add_legend(figure, entries, columns=2 if len(contrasts) == 1 else 4)
    return figure

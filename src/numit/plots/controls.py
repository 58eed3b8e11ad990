"""Each plain effect beside what the controls leave of it, with the reading."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.controls.readings import LEVEL, NO_CLEAR_EFFECT, SURVIVES
from numit.labels import ATOM_LABELS
from numit.plots.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, Canvas, contrasts, legend
from numit.tables.selection import where

_PLAIN: dict[str, Any] = {"color": "black", "marker": "o"}


def _estimate(
    axes: Axes, height: float, values: pd.Series, style: dict[str, Any], passed: bool
) -> None:
    size, low, high = values
    axes.plot([low, high], [height] * 2, color=style["color"], linewidth=0.9)
    face = style["color"] if passed else "white"
    axes.plot(size, height, markersize=3.2, markerfacecolor=face, markeredgewidth=0.7, **style)


def _panel(
    axes: Axes, findings: pd.DataFrame, controls: pd.DataFrame, styles: dict[str, Any]
) -> None:
    for position, (_, found) in enumerate(findings.iterrows()):
        heights = position + np.linspace(-0.1, 0.38, len(styles) + 1)
        _estimate(
            axes,
            heights[0],
            found[["effect", "ci_low", "ci_high"]],
            _PLAIN,
            found["p_value"] < LEVEL,
        )
        for height, (name, style) in zip(heights[1:], styles.items(), strict=True):
            own = where(controls, atom=found["atom"], control=name).iloc[0]
            values = own[["controlled", "controlled_low", "controlled_high"]]
            _estimate(axes, height, values, style, own["p_beyond_margin"] < LEVEL)
        axes.text(
            0.02,
            position - 0.3,
            found["reading"] + " †" * bool(found["saturated"]),
            transform=axes.get_yaxis_transform(),
            va="center",
            size="small",
            weight="bold" if found["reading"] == SURVIVES else "normal",
            color=GREY if found["reading"] == NO_CLEAR_EFFECT else "black",
        )
        if position % 2 == 0:
            axes.axhspan(position - 0.5, position + 0.5, color="#F3F3F3", linewidth=0, zorder=0)
    axes.axvline(0, color=GREY, linestyle=(0, (4, 3)), linewidth=0.6, zorder=1)
    axes.set_yticks(range(len(findings)), findings["atom"].map(ATOM_LABELS))
    axes.set_ylim(len(findings) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)


def effects(canvas: Canvas, findings: pd.DataFrame, controls: pd.DataFrame) -> Figure:
    measures, columns = findings["measure"].unique(), contrasts(findings)
    looks = cycle(zip((BLUE, ORANGE, GREEN, PURPLE), "s^Dv", strict=True))
    styles = {
        name: {"color": colour, "marker": marker}
        for name, (colour, marker) in zip(controls["control"].unique(), looks, strict=False)
    }
    figure, grid = canvas.panels(len(measures), len(columns), 2.5, sharex="row", sharey=True)
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            key = {"group": group, "condition": condition, "measure": measure}
            _panel(
                axes, where(findings, **key), where(controls, **key, normalisation="numit"), styles
            )
            axes.set_xlabel(f"Δ NuMIT {measure.upper()} (quantile)")
    canvas.head(grid, columns, next(iter(findings.get("reference_group", [""]))))
    entries = {"Plain": _PLAIN} | {
        f"Equal {name.replace('_', ' ')}": style for name, style in styles.items()
    }
    entries["Open: p ≥ 0.05"] = {"color": GREY, "marker": "o", "markerfacecolor": "white"}
    if findings["saturated"].any():
        entries["† saturated"] = {}
    keys = {name: style | {"linestyle": "", "markersize": 4} for name, style in entries.items()}
    legend(figure, keys, columns=2 if len(columns) == 1 else 4)
    return figure

"""How well two measures agree under NMI and under NuMIT: Figs. 5 and 9."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import NORMALISATION_LABELS
from numit.plots.canvas import BLUE, ORANGE, Canvas, contrasts, legend
from numit.tables.selection import where

_STYLES: dict[str, dict[str, Any]] = {
    "nmi": {"color": ORANGE, "marker": "^", "markersize": 3.5, "linestyle": (0, (4, 1.5))},
    "numit": {"color": BLUE, "marker": "o", "markersize": 3, "linestyle": "solid"},
}
_IDENTITY: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.7}


def _summary(fit: pd.Series) -> str:
    if fit["note"]:
        return "no variation between subjects"
    p_value = "p < 0.001" if fit["p_value"] < 0.001 else f"p = {fit['p_value']:.3f}"
    text = f"r = {fit['r_nmi']:.2f} (NMI), {fit['r_numit']:.2f} (NuMIT)\n{p_value}"
    return text.replace("-", "\N{MINUS SIGN}")


def _panel(axes: Axes, points: pd.DataFrame, fit: pd.Series, reach: float) -> None:
    axes.plot([-reach, reach], [-reach, reach], **_IDENTITY)
    for name, style in _STYLES.items():
        own = where(points, normalisation=name)
        (dots,) = axes.plot(own["z_predictor"], own["z_response"], alpha=0.8, mew=0, **style)
        dots.set_linestyle("")
        # On z-scores the fitted line passes through the origin, and its slope is the correlation.
        ends = np.array([own["z_predictor"].min(), own["z_predictor"].max()])
        axes.plot(ends, fit[f"r_{name}"] * ends, markevery=[], **style)
    axes.text(0.03, 0.99, _summary(fit), transform=axes.transAxes, va="top", size="small")
    axes.set(xlim=(-reach, reach), ylim=(-reach, 1.4 * reach))
    axes.set_xlabel(f"Δ {fit['predictor'].upper()} {fit['atom']} (z)")


def agreement(
    canvas: Canvas, regressions: pd.DataFrame, points: pd.DataFrame, tables: Sequence[int]
) -> Figure:
    fits = regressions[regressions["table"].isin(tables)]
    comparisons, columns = fits.groupby(["table", "atom"], sort=False), contrasts(fits)
    reach = 1.1 * max(points[["z_predictor", "z_response"]].abs().max(axis=None), 1)
    figure, grid = canvas.panels(len(comparisons), len(columns), 2.4, sharey=True)
    for row, (_, own) in zip(grid, comparisons, strict=True):
        for axes, (_, fit) in zip(row, own.iterrows(), strict=True):
            key = fit[["table", "atom", "group", "condition"]].to_dict()
            _panel(axes, where(points, **key), fit, reach)
        row[0].set_ylabel(f"Δ {fit['response'].upper()} {fit['atom']} (z)")
    canvas.head(grid, columns)
    entries = {NORMALISATION_LABELS[name]: style for name, style in _STYLES.items()}
    legend(figure, entries | {"Identity": _IDENTITY})
    return figure

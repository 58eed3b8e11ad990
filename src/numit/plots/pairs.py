"""The matrices of pairwise ΦID, their differences, and the regions' gradient."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.arrays import Array
from numit.labels import shown
from numit.plots.canvas import BLUE, VERMILION, Canvas
from numit.summaries.selection import where

_TITLES = {
    "rtr": "Redundancy, rtr",
    "sts": "Synergy, sts",
    "sts_independent": "sts with no interaction",
}
_MOST_NAMES, _MOST_NAMES_ON_A_MATRIX = 120, 16


def _matrix(values: pd.Series) -> Array:
    size = round((1 + (1 + 8 * len(values)) ** 0.5) / 2)
    matrix, upper = np.full((size, size), np.nan), np.triu_indices(size, 1)
    matrix[upper] = matrix[upper[::-1]] = values
    return matrix


def _row(row: list[Axes], tests: pd.DataFrame, column: str, label: str) -> None:
    pairs = {name: where(tests, level="pair", quantity=name) for name in _TITLES}
    for axes, (name, own) in zip(row, pairs.items(), strict=True):
        # The two forms of sts share a scale, so that their likeness shows.
        values = pd.concat(pairs[other][column] for other in pairs if other[:3] == name[:3])
        low, high = values.quantile([0.01, 0.99])
        style = {"cmap": "viridis", "vmin": low, "vmax": high}
        title = _TITLES[name]
        if column == "difference":
            style = {"cmap": "RdBu_r", "vmin": -max(-low, high), "vmax": max(-low, high)}
            title = f"{(own['p_fdr'] < 0.05).sum():,} of {len(own):,} at FDR < 0.05"
        image = axes.imshow(_matrix(own[column]), interpolation="nearest", **style)
        if column == "difference":
            ys, xs = np.nonzero(_matrix(own["p_fdr"]) < 0.05)
            axes.scatter(xs, ys, s=min(4, 4000 / len(own)) / 2, c="black", linewidths=0)
        axes.figure.colorbar(image, ax=axes, shrink=0.8, label="nats" * (axes is row[-1]))
        axes.set(title=title, xticks=[], yticks=[])
    row[0].set_ylabel(label)
    names = pd.unique(pd.concat([own["region_x"], own["region_y"]]))
    if len(names) <= _MOST_NAMES_ON_A_MATRIX:
        row[0].set_yticks(range(len(names)), names, size="x-small")


def matrices(canvas: Canvas, tests: pd.DataFrame) -> Figure:
    comparisons = list(tests.groupby(["group", "condition", "reference_group"], sort=False))
    figure, grid = canvas.panels(len(comparisons) + 2, 3, 1.9)
    (group, _, reference), first = comparisons[0]
    names = [reference] if reference else [group] * (group != "all") + [canvas.baseline]
    usual = textwrap.fill(", ".join(shown(name, canvas.labels) for name in names), 28)
    _row(grid[0], first, "mean_reference", usual)
    for row, ((group, condition, reference), own) in zip(grid[1:], comparisons, strict=False):
        between = "\n\N{MINUS SIGN} ".join(
            shown(name, canvas.labels) for name in (group, reference)
        )
        _row(row, own, "difference", between if reference else canvas.contrast(group, condition))
    for axes in grid[-1]:
        axes.remove()
    axes = figure.add_subplot(grid[0, 0].get_gridspec()[-1, :])
    gradient = where(first, level="region").sort_values("mean_reference")
    heights = gradient["mean_reference"]
    axes.bar(range(len(heights)), heights, color=np.where(heights > 0, VERMILION, BLUE))
    labels = gradient["region_x"] if len(gradient) <= _MOST_NAMES else []
    axes.set_xticks(
        range(len(labels)), labels, rotation=90, size=min(canvas.font_size - 1, 400 / len(heights))
    )
    axes.set(
        ylabel="Rank of sts \N{MINUS SIGN} rank of rtr", title=f"Gradient: {usual}", xmargin=0.005
    )
    return figure

"""The matrices of pairwise ΦID, and their differences, ordered by network."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.arrays import Array
from numit.labels import PAIR_LABELS, shown
from numit.plots.canvas import GREY, Canvas, significant
from numit.plots.maps import by_network, network_ticks
from numit.tables.local_tests import CONTRAST
from numit.tables.selection import where

# Each column, and those on its colour scale. The two forms of sts share one, as they may be alike.
_STS = ["sts", "sts_independent"]
PAIR_COLUMNS = {"rtr": ["rtr"], "phi_r": ["phi_r"], **dict.fromkeys(_STS, _STS)}
_MOST_NAMES = 20


def _matrix(values: pd.Series, order: Array) -> Array:
    matrix, upper = np.full((len(order), len(order)), np.nan), np.triu_indices(len(order), 1)
    matrix[upper] = matrix[upper[::-1]] = values
    return matrix[np.ix_(order, order)]


def _name_the_rows(row: list[Axes], regions: pd.DataFrame) -> None:
    if regions["network"].nunique() > 1:
        centres, names, borders = network_ticks(regions["network"])
        row[0].set_yticks(centres, names, size="xx-small")
        for axes in row:
            for draw in (axes.hlines, axes.vlines):
                draw(borders, -0.5, len(regions) - 0.5, color="black", linewidth=0.25)
    elif len(regions) <= _MOST_NAMES:
        row[0].set_yticks(range(len(regions)), regions["region"], size="xx-small")


def _row(row: list[Axes], tests: pd.DataFrame, column: str, regions: pd.DataFrame) -> None:
    pairs = {name: where(tests, level="pair", quantity=name) for name in PAIR_COLUMNS}
    order = by_network(regions["network"])
    for axes, (name, own) in zip(row, pairs.items(), strict=True):
        # The two forms of sts share a scale, so that their likeness shows.
        values = pd.concat(pairs[other][column] for other in PAIR_COLUMNS[name])
        low, high = values.min(), values.max()
        style, title = {"cmap": "viridis", "vmin": low, "vmax": high}, PAIR_LABELS[name]
        if column == "difference":
            style = {"cmap": "RdBu_r", "vmin": -max(-low, high), "vmax": max(-low, high)}
            title = significant(own["p_fwe"], "pair") + " (FWE)"
            title += f"\n{(own['p_fdr'] < 0.05).sum():,} at FDR < 0.05"
            ys, xs = np.nonzero(_matrix(own["p_fwe"], order) < 0.05)
            axes.scatter(xs, ys, s=np.clip(3000 / len(own), 0.8, 5), c="black", lw=0, zorder=3)
        image = axes.imshow(
            _matrix(own[column], order), interpolation="nearest", aspect="auto", **style
        )
        axes.figure.colorbar(image, ax=axes, shrink=0.7, label="nats" * (axes is row[-1]))
        axes.set(xticks=[], yticks=[])
        axes.set_title(title, size="x-small" if column == "difference" else "medium")
    _name_the_rows(row, regions.iloc[order])


def matrices(canvas: Canvas, tests: pd.DataFrame, regions: pd.DataFrame, measure: str) -> Figure:
    comparisons = list(tests.groupby(CONTRAST, sort=False))
    figure, grid = canvas.panels(len(comparisons) + 1, len(PAIR_COLUMNS), 1.5)
    (group, _, reference), first = comparisons[0]
    regions = regions[regions["region"].isin(where(first, level="region")["region_x"])]
    names = [reference] if reference else [group] * (group != "all") + [canvas.baseline]
    _row(grid[0], first, "mean_reference", regions)
    usual = textwrap.fill(", ".join(shown(name, canvas.labels) for name in names), 26)
    grid[0, 0].set_ylabel(usual, size="small")
    for row, (compared, own) in zip(grid[1:], comparisons, strict=True):
        _row(row, own, "difference", regions)
        row[0].set_ylabel(canvas.comparison(compared, width=26), size="small")
    key = f"Under {measure.upper()}. Dots mark p < 0.05, corrected over a matrix's pairs."
    figure.supxlabel(key, color=GREY)
    return figure

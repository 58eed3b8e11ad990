"""The matrices of pairwise ΦID, and their differences, ordered by network."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.arrays import Array
from numit.labels import PAIR_LABELS, get_label
from numit.plots.canvas import GREY, Canvas, describe_significant
from numit.plots.maps import locate_networks, order_by_network
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.local_tests import CONTRAST
from numit.tables.selection import where

# Each column's quantity, and the quantities on its colour scale. The two forms of sts share one,
# so that it shows where they are alike.
_STS = ["sts", "sts_independent"]
PAIR_COLUMNS = {"rtr": ["rtr"], "phi_r": ["phi_r"], **dict.fromkeys(_STS, _STS)}
_MOST_NAMES = 20


def _to_matrix(values: pd.Series, order: Array) -> Array:
    """Return the symmetric matrix with this upper triangle, with its regions put in `order`."""
    matrix = np.full((len(order), len(order)), np.nan)
    upper = np.triu_indices(len(order), 1)
    matrix[upper] = matrix[upper[::-1]] = values
    return matrix[np.ix_(order, order)]


def _label_regions(row: list[Axes], regions: pd.DataFrame) -> None:
    """Name the networks and draw their borders. Without networks, name the regions if few."""
    if regions["network"].nunique() > 1:
        centres, names, borders = locate_networks(regions["network"])
        row[0].set_yticks(centres, names, size="xx-small")
        for axes in row:
            for draw in (axes.hlines, axes.vlines):
                draw(borders, -0.5, len(regions) - 0.5, color="black", linewidth=0.25)
    elif len(regions) <= _MOST_NAMES:
        row[0].set_yticks(range(len(regions)), regions["region"], size="xx-small")


def _mark_significant(axes: Axes, pairs: pd.DataFrame, order: Array) -> None:
    """Put a dot on each significant pair, and count them in the title."""
    ys, xs = np.nonzero(_to_matrix(pairs["p_fwe"], order) < SIGNIFICANCE_LEVEL)
    axes.scatter(xs, ys, s=np.clip(3000 / len(pairs), 0.8, 5), c="black", lw=0, zorder=3)
    under_fwe = describe_significant(pairs["p_fwe"], "pair")
    fdr_count = (pairs["p_fdr"] < SIGNIFICANCE_LEVEL).sum()
    axes.set_title(f"{under_fwe} (FWE)\n{fdr_count:,} at FDR < 0.05", size="x-small")


def _draw_row(row: list[Axes], tests: pd.DataFrame, column: str, regions: pd.DataFrame) -> None:
    """Draw one column of a comparison's tests, as a matrix for each quantity."""
    by_quantity = {name: where(tests, level="pair", quantity=name) for name in PAIR_COLUMNS}
    order = order_by_network(regions["network"])
    for axes, (quantity, pairs) in zip(row, by_quantity.items(), strict=True):
        on_same_scale = pd.concat(by_quantity[name][column] for name in PAIR_COLUMNS[quantity])
        low, high = on_same_scale.min(), on_same_scale.max()
        if column == "difference":
            largest = max(-low, high)
            scale = {"cmap": "RdBu_r", "vmin": -largest, "vmax": largest}
            _mark_significant(axes, pairs, order)
        else:
            scale = {"cmap": "viridis", "vmin": low, "vmax": high}
            axes.set_title(PAIR_LABELS[quantity], size="medium")
        matrix = _to_matrix(pairs[column], order)
        image = axes.imshow(matrix, interpolation="nearest", aspect="auto", **scale)
        axes.figure.colorbar(image, ax=axes, shrink=0.7, label="nats" if axes is row[-1] else "")
        axes.set(xticks=[], yticks=[])
    _label_regions(row, regions.iloc[order])


def _name_reference(canvas: Canvas, group: str, reference_group: str) -> str:
    """Name the recordings that a group is compared with: the reference group, or its baseline."""
    if reference_group:
        names = [reference_group]
    elif group == "all":
        names = [canvas.baseline]
    else:
        names = [group, canvas.baseline]
    return textwrap.fill(", ".join(get_label(name, canvas.labels) for name in names), 26)


def draw_pair_matrices(
    canvas: Canvas, tests: pd.DataFrame, regions: pd.DataFrame, measure: str
) -> Figure:
    """Draw the means of the first comparison's reference, and then each comparison's change."""
    comparisons = list(tests.groupby(CONTRAST, sort=False))
    figure, grid = canvas.make_panels(len(comparisons) + 1, len(PAIR_COLUMNS), row_height=1.5)
    (group, _, reference_group), first_tests = comparisons[0]
    regions = regions[regions["region"].isin(where(first_tests, level="region")["region_x"])]
    _draw_row(grid[0], first_tests, "mean_reference", regions)
    grid[0, 0].set_ylabel(_name_reference(canvas, group, reference_group), size="small")
    for row, (names, row_tests) in zip(grid[1:], comparisons, strict=True):
        _draw_row(row, row_tests, "difference", regions)
        row[0].set_ylabel(canvas.name_comparison(names, width=26), size="small")
    footnote = f"Under {measure.upper()}. Dots mark p < 0.05, corrected over a matrix's pairs."
    figure.supxlabel(footnote, color=GREY)
    return figure

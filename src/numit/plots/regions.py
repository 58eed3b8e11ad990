"""Each region's effect, and its place in the workspace."""

import math
import textwrap

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import get_label
from numit.plots.canvas import GREY, Canvas, describe_significant
from numit.plots.maps import choose_row_height, draw_map, make_colour_scale
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.local_tests import CONTRAST, join_designs
from numit.tables.pairs.workspace import GATEWAY
from numit.tables.selection import where

_ATOMS = ("synergy", "redundancy")
_MOST_NAMED = 6  # Significant regions in a title.
_FOOTNOTE_CHARACTERS_PER_INCH = 18


def _add_footnote(figure: Figure, regions: pd.DataFrame, text: str) -> None:
    """Write the text below the figure, and then any caution about the regions."""
    line_length = round(_FOOTNOTE_CHARACTERS_PER_INCH * figure.get_figwidth())
    caution = regions["caution"].iloc[0]
    paragraphs = [textwrap.fill(part, line_length) for part in (text, caution) if part]
    figure.supxlabel("\n".join(paragraphs), color=GREY)


def _describe_marked_regions(tests: pd.DataFrame) -> str:
    """Count the significant regions, and name them if they are few, the largest effect first."""
    marked = tests[tests["marked"]].sort_values("effect", key=abs, ascending=False)
    text = describe_significant(tests["p_fwe"], "region")
    if 0 < len(marked) <= _MOST_NAMED:
        text += f": {', '.join(marked['region'])}"
    return textwrap.fill(text, 55)


def draw_region_effects(
    canvas: Canvas, first: pd.DataFrame, between: pd.DataFrame, regions: pd.DataFrame
) -> Figure:
    """Map the regions' effects on the first measure's NuMIT atoms, or on the O-information.

    `first` has the study's first tests, and `between` those between groups. See `join_designs`.
    """
    table = join_designs(first, between)
    if table["effect"].isna().all():
        return canvas.draw_notice(table["note"].iloc[0])
    measure = table["measure"].iloc[0]
    is_ranked = "numit" in set(table["normalisation"])
    table = where(table, measure=measure, normalisation="numit" if is_ranked else "raw")
    atoms = _ATOMS if is_ranked else ("o_information",)
    table = table.assign(value=table["effect"], marked=table["p_fwe"] < SIGNIFICANCE_LEVEL)
    comparisons = list(table.groupby(CONTRAST, sort=False))

    row_height = choose_row_height(regions)
    figure, grid = canvas.make_panels(len(comparisons), len(atoms), row_height, extra_height=1)
    for column, atom in zip(grid.T, atoms, strict=True):
        colours = make_colour_scale(where(table, atom=atom)["value"])
        for axes, (names, rows) in zip(column, comparisons, strict=True):
            tests = where(rows, atom=atom)
            verdict = _describe_marked_regions(tests)
            axes.set_title(f"{canvas.name_comparison(names)}\n{verdict}", size="small")
            draw_map(axes, tests, colours, regions)
        label = f"{atom.capitalize()}: Δ NuMIT {measure.upper()} (quantile)"
        bar = figure.colorbar(
            colours, ax=column, location="bottom", shrink=0.7, aspect=30, pad=0.02
        )
        bar.set_label(label if is_ranked else "Δ O-information (nats)")
        bar.ax.locator_params(nbins=5)
    footnote = "Relative to the average region. Black rims mark a corrected p < 0.05."
    _add_footnote(figure, regions, footnote)
    return figure


def draw_workspace_roles(
    canvas: Canvas, workspace: pd.DataFrame, regions: pd.DataFrame, measure: str
) -> Figure:
    """Map the gradient from redundancy to synergy, and the gateways, by group and condition."""
    table = workspace.assign(value=workspace["gradient"], marked=workspace["role"] == GATEWAY)
    states = list(table.groupby(["group", "condition"], sort=False))
    colours = make_colour_scale(table["value"])
    row_count = math.ceil(len(states) / 2)
    figure, grid = canvas.make_panels(row_count, 2, choose_row_height(regions), extra_height=1)
    for axes, (names, rows) in zip(grid.flat, states, strict=False):
        title = ", ".join(get_label(name, canvas.labels) for name in names if name != "all")
        axes.set_title(title, size="small")
        draw_map(axes, rows, colours, regions)
    label = f"Rank of sts \N{MINUS SIGN} rank of rtr, under {measure.upper()}"
    figure.colorbar(colours, ax=grid, location="bottom", shrink=0.35, aspect=30, label=label)
    gateways = " Black rims mark its gateways." if table["marked"].any() else ""
    footnote = f"The regions in red are the workspace.{gateways} Nothing here is tested."
    _add_footnote(figure, regions, footnote)
    for axes in grid.flat[len(states) :]:
        axes.set_visible(False)
    return figure

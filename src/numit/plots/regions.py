"""Each region's effect, and its place in the workspace."""

import textwrap
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import shown
from numit.plots.canvas import GREY, Canvas, significant
from numit.plots.maps import colours_for, draw_maps, row_height
from numit.tables.local_tests import CONTRAST, join_designs
from numit.tables.pairs.workspace import GATEWAY
from numit.tables.selection import where

_ATOMS = ("synergy", "redundancy")
_MOST_NAMED = 6


def _key(figure: Figure, regions: pd.DataFrame, text: str) -> None:
    lines: Sequence[str] = text, regions["caution"].iloc[0]
    figure.supxlabel(
        "\n".join(textwrap.fill(line, round(18 * figure.get_figwidth())) for line in lines if line),
        color=GREY,
    )


def effects(
    canvas: Canvas, first: pd.DataFrame, between: pd.DataFrame, regions: pd.DataFrame
) -> Figure:
    """Under NuMIT and the study's first measure, or else the O-information."""
    table = join_designs(first, between)
    if table["effect"].isna().all():
        return canvas.notice(table["note"].iloc[0])
    measure, is_ranked = table["measure"].iloc[0], "numit" in set(table["normalisation"])
    table = where(table, measure=measure, normalisation="numit" if is_ranked else "raw")
    atoms = _ATOMS if is_ranked else ("o_information",)
    table = table.assign(value=table["effect"], marked=table["p_fwe"] < 0.05)
    comparisons = list(table.groupby(CONTRAST, sort=False))
    figure, grid = canvas.panels(len(comparisons), len(atoms), row_height(regions), extra_height=1)
    maps = []
    for column, atom in zip(grid.T, atoms, strict=True):
        colours = colours_for(where(table, atom=atom)["value"])
        for axes, (names, own) in zip(column, comparisons, strict=True):
            own = where(own, atom=atom)
            found = (
                own[own["marked"]]
                .sort_values("effect", key=abs, ascending=False)["region"]
                .tolist()
            )
            named = f": {', '.join(found)}" * (0 < len(found) <= _MOST_NAMED)
            verdict = textwrap.fill(significant(own["p_fwe"], "region") + named, 55)
            axes.set_title(f"{canvas.comparison(names)}\n{verdict}", size="small")
            maps.append((axes, own, colours))
        label = f"{atom.capitalize()}: Δ NuMIT {measure.upper()} (quantile)"
        bar = figure.colorbar(
            colours, ax=column, location="bottom", shrink=0.7, aspect=30, pad=0.02
        )
        bar.set_label(label if is_ranked else "Δ O-information (nats)")
        bar.ax.locator_params(nbins=5)
    _key(figure, regions, "Relative to the average region. Black rims mark a corrected p < 0.05.")
    draw_maps(figure, maps, regions)
    return figure


def roles(canvas: Canvas, workspace: pd.DataFrame, regions: pd.DataFrame, measure: str) -> Figure:
    table = workspace.assign(value=workspace["gradient"], marked=workspace["role"] == GATEWAY)
    states, colours = (
        list(table.groupby(["group", "condition"], sort=False)),
        colours_for(table["value"]),
    )
    figure, grid = canvas.panels(-(-len(states) // 2), 2, row_height(regions), extra_height=1)
    for axes, (names, _) in zip(grid.flat, states, strict=False):
        title = ", ".join(shown(name, canvas.labels) for name in names if name != "all")
        axes.set_title(title, size="small")
    label = f"Rank of sts \N{MINUS SIGN} rank of rtr, under {measure.upper()}"
    figure.colorbar(colours, ax=grid, location="bottom", shrink=0.35, aspect=30, label=label)
    gateways = " Black rims mark its gateways." * bool(table["marked"].any())
    _key(
        figure, regions, f"The regions in red are the workspace.{gateways} Nothing here is tested."
    )
    for axes in grid.flat[len(states) :]:
        axes.set_visible(False)
    each = zip(grid.flat, states, strict=False)
    draw_maps(figure, [(axes, own, colours) for axes, (_, own) in each], regions)
    return figure

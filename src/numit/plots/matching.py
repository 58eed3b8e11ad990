"""What a change of TMI accounts for: plain against matched effects, and effects against TMI."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import ATOM_LABELS, replace_hyphens
from numit.plots.boxes import FILLED_BOX, OPEN_BOX, draw_box, label_atoms
from numit.plots.canvas import (
    ATOM_COLOURS,
    Canvas,
    add_legend,
    draw_zero_line,
    list_contrasts,
)
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.tables.selection import where

_MARKERS = {"redundancy": "s", "synergy": "o"}
_WITHIN_MARGIN = "\N{ALMOST EQUAL TO}0"


def draw_matched_effects(
    canvas: Canvas,
    differences: pd.DataFrame,
    tests: pd.DataFrame,
    matched: pd.DataFrame,
    matched_tests: pd.DataFrame,
    shares: pd.DataFrame,
) -> Figure:
    """Draw each atom's NuMIT differences before and after the TMI is matched.

    A matched effect loses its stars if it is not shown to lie beyond the margin.
    """
    measures = matched["measure"].unique()
    contrasts = list_contrasts(matched)
    atoms = matched["atom"].unique()
    figure, grid = canvas.make_panels(len(measures), len(contrasts), row_height=1.9, sharey="row")
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, contrasts, strict=True):
            panel_key = {"group": group, "condition": condition, "measure": measure}
            for position, atom in enumerate(atoms):
                key = panel_key | {"normalisation": "numit", "atom": atom}
                colour = ATOM_COLOURS[atom]

                values = where(differences, **key)["value"]
                mark = where(tests, **key)["stars"].item()
                draw_box(axes, position - 0.22, values, colour, mark, width=0.36, filled=False)

                values = where(matched, **key)["value"]
                mark = where(matched_tests, **key)["stars"].item()
                if mark and where(shares, **key)["p_beyond_margin"].item() >= SIGNIFICANCE_LEVEL:
                    mark = _WITHIN_MARGIN
                draw_box(axes, position + 0.22, values, colour, mark, width=0.36)
            label_atoms(axes, atoms)
        row[0].set_ylabel(f"Δ NuMIT {measure.upper()} (quantile)")
    canvas.label_grid(grid, contrasts)
    entries = {
        "Plain": OPEN_BOX,
        "TMI-matched": FILLED_BOX,
        f"{_WITHIN_MARGIN} within the margin": {"linestyle": ""},
    }
    add_legend(figure, entries, columns=3 if len(contrasts) > 1 else 2)
    return figure


def _draw_tmi_panel(
    axes: Axes, differences: pd.DataFrame, styles: dict[str, dict[str, Any]]
) -> None:
    """Draw two atoms' changes against the TMI's, with each correlation in an upper corner."""
    wide = differences.pivot(index="subject", columns=["normalisation", "atom"], values="value")
    tmi = wide["raw", "tmi"]
    corners = (("left", 0.03), ("right", 0.97))
    for (side, x), (atom, style) in zip(corners, styles.items(), strict=True):
        change = wide["numit", atom]
        axes.plot(tmi, change, mew=0, alpha=0.85, **style)
        if min(tmi.nunique(), change.nunique()) > 1:
            text = replace_hyphens(f"r = {tmi.corr(change):.2f}")
            colour = style["color"]
            axes.text(x, 0.99, text, transform=axes.transAxes, ha=side, va="top", color=colour)
    draw_zero_line(axes)
    axes.set_ymargin(0.2)


def draw_tmi_dependence(canvas: Canvas, differences: pd.DataFrame) -> Figure:
    """Draw each subject's change in NuMIT redundancy and synergy against the change in TMI."""
    measures = differences["measure"].unique()
    contrasts = list_contrasts(differences)
    styles: dict[str, dict[str, Any]] = {
        atom: {"color": ATOM_COLOURS[atom], "marker": marker, "linestyle": "", "markersize": 3}
        for atom, marker in _MARKERS.items()
    }
    figure, grid = canvas.make_panels(
        len(measures), len(contrasts), row_height=1.9, sharey="row", sharex=True
    )
    for row, measure in zip(grid, measures, strict=True):
        for axes, (group, condition) in zip(row, contrasts, strict=True):
            subjects = where(differences, group=group, condition=condition, measure=measure)
            _draw_tmi_panel(axes, subjects, styles)
        row[0].set_ylabel(f"Δ NuMIT {measure.upper()} (quantile)")
    canvas.label_grid(grid, contrasts)
    for axes in grid[-1]:
        axes.set_xlabel("Δ TMI (nats)")
    add_legend(figure, {ATOM_LABELS[atom]: style for atom, style in styles.items()})
    return figure

"""Atoms against noise: Figs. 1, 3, 10, 11, 13 and 14."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from numit.labels import ATOM_LABELS, NORMALISATION_LABELS
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, add_legend, letter_panels
from numit.tables.selection import where

_DASHES = {"raw": (0, (4, 2)), "nmi": (0, (1, 1.3)), "numit": "solid"}
# Curves that coincide stay visible when each is narrower than the one beneath.
_WIDTHS = {"redundancy": 2.6, "unique": 1.8, "synergy": 1.1}


def _format_gain_axis(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="Noise gain g", xmargin=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _make_dash_entries(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return the legend's entries for these normalisations, which differ in their dashes."""
    return {
        NORMALISATION_LABELS[name]: {"color": "black", "linestyle": _DASHES[name]} for name in names
    }


def draw_normalisation_sweeps(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Draw raw, NMI and NuMIT redundancy and synergy against the noise gain."""
    panels = numbers["panel"].unique()
    atoms = ("redundancy", "synergy")
    figure, (row,) = canvas.make_panels(1, len(panels), row_height=2.5)
    for axes, panel in zip(row, panels, strict=True):
        for atom in atoms:
            for name, dashes in _DASHES.items():
                curve = where(numbers, panel=panel, atom=atom, normalisation=name)
                axes.plot(curve["gain"], curve["value"], color=ATOM_COLOURS[atom], linestyle=dashes)
        _format_gain_axis(axes)
        axes.set(ylabel="Nats, share or quantile", title=panel if len(panels) > 1 else "")
        axes.set_ylim(top=max(axes.get_ylim()[1], 1))
    letter_panels(row)
    entries = _make_dash_entries(_DASHES)
    entries |= {ATOM_LABELS[atom]: {"color": ATOM_COLOURS[atom]} for atom in atoms}
    add_legend(figure, entries, columns=2 if len(panels) == 1 else None)
    return figure


def draw_quantile_sweeps(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Draw the three NuMIT quantiles of Gaussian systems or of gates against their noise."""
    panels = numbers["panel"].unique()
    noise = "flip" if "flip" in numbers else "gain"
    styles = {
        atom: {"color": ATOM_COLOURS[atom], "linewidth": width} for atom, width in _WIDTHS.items()
    }
    figure, (row,) = canvas.make_panels(1, len(panels), row_height=2.0, sharey=True)
    for axes, panel in zip(row, panels, strict=True):
        curves = where(numbers, panel=panel, normalisation="numit")
        # The quantile is undefined at a flip probability of one half, so the curve breaks there.
        is_past_half = curves[noise].gt(0.5) & (noise == "flip")
        for (atom, _), curve in curves.groupby(["atom", is_past_half]):
            axes.plot(curve[noise], curve["value"], **styles[atom], zorder=5 - _WIDTHS[atom])
        axes.set(ylim=(-0.04, 1.04), title=f"{panel.capitalize()} system")
        if noise == "gain":
            _format_gain_axis(axes)
        else:
            title = f"{panel.capitalize()} gate, Z{curves['gate'].iloc[0]}"
            axes.set(xlabel="Flip probability", xlim=(0, 1), title=title)
    row[0].set_ylabel("NuMIT quantile")
    letter_panels(row)
    add_legend(figure, {ATOM_LABELS[atom]: style for atom, style in styles.items()})
    return figure


def draw_published_sweeps(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Draw NMI and NuMIT against the sources' correlation, and against one source's coupling."""
    panels = {"redundancy": "correlation", "unique": "coupling", "synergy": "coupling"}
    titles = {"correlation": "Correlation of X and Y", "coupling": "Coupling of X"}
    figure, (row,) = canvas.make_panels(1, len(panels), row_height=2.0, sharey=True)
    for axes, (atom, panel) in zip(row, panels.items(), strict=True):
        for name in ("nmi", "numit"):
            curve = where(numbers, panel=panel, atom=atom, normalisation=name)
            style: dict[str, Any] = {"color": ATOM_COLOURS[atom], "linestyle": _DASHES[name]}
            axes.plot(curve["level"], curve["value"], **style)
        if panel == "coupling":
            axes.axvline(numbers["other_coupling"].iloc[0], color=GREY, linewidth=0.5, zorder=0)
        axes.set(xlabel=titles[panel], title=ATOM_LABELS[atom], ylim=(-0.04, 1.04), xmargin=0)
    row[0].set_ylabel("Share or quantile")
    letter_panels(row)
    add_legend(figure, _make_dash_entries(("nmi", "numit")))
    return figure

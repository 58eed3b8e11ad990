"""Atoms against noise: Figs. 1, 3, 10, 11, 13 and 14."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from numit.labels import ATOM_LABELS, NORMALISATION_LABELS
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, legend, letter
from numit.tables.selection import where

_DASHES = {"raw": (0, (4, 2)), "nmi": (0, (1, 1.3)), "numit": "solid"}
# Curves that coincide stay visible when each is narrower than the one beneath.
_WIDTHS = {"redundancy": 2.6, "unique": 1.8, "synergy": 1.1}


def _gain_axis(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="Noise gain g", xmargin=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def normalisations(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Raw, NMI and NuMIT redundancy and synergy."""
    panels, atoms = numbers["panel"].unique(), ("redundancy", "synergy")
    figure, (row,) = canvas.panels(1, len(panels), 2.5)
    for axes, panel in zip(row, panels, strict=True):
        for atom in atoms:
            for name, dashes in _DASHES.items():
                curve = where(numbers, panel=panel, atom=atom, normalisation=name)
                axes.plot(curve["gain"], curve["value"], color=ATOM_COLOURS[atom], linestyle=dashes)
        _gain_axis(axes)
        axes.set(ylabel="Nats, share or quantile", title=panel if len(panels) > 1 else "")
        axes.set_ylim(top=max(axes.get_ylim()[1], 1))
    letter(row)
    entries: dict[str, dict[str, Any]] = {
        NORMALISATION_LABELS[name]: {"color": "black", "linestyle": dashes}
        for name, dashes in _DASHES.items()
    }
    entries |= {ATOM_LABELS[atom]: {"color": ATOM_COLOURS[atom]} for atom in atoms}
    legend(figure, entries, columns=2 if len(panels) == 1 else None)
    return figure


def quantiles(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """The three NuMIT quantiles of Gaussian systems or of gates."""
    panels, level = numbers["panel"].unique(), "flip" if "flip" in numbers else "gain"
    styles = {atom: {"color": ATOM_COLOURS[atom], "linewidth": w} for atom, w in _WIDTHS.items()}
    figure, (row,) = canvas.panels(1, len(panels), 2.0, sharey=True)
    for axes, panel in zip(row, panels, strict=True):
        own = where(numbers, panel=panel, normalisation="numit")
        # The quantile is undefined at a flip probability of one half, so the curve breaks there.
        for (atom, _), curve in own.groupby(["atom", own[level].gt(0.5) & (level == "flip")]):
            axes.plot(curve[level], curve["value"], **styles[atom], zorder=5 - _WIDTHS[atom])
        axes.set(ylim=(-0.04, 1.04), title=f"{panel.capitalize()} system")
        if level == "gain":
            _gain_axis(axes)
        else:
            title = f"{panel.capitalize()} gate, Z{own['gate'].iloc[0]}"
            axes.set(xlabel="Flip probability", xlim=(0, 1), title=title)
    row[0].set_ylabel("NuMIT quantile")
    letter(row)
    legend(figure, {ATOM_LABELS[atom]: style for atom, style in styles.items()})
    return figure


def published(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """NMI and NuMIT against the sources' correlation, and against one source's coupling."""
    panels = {"redundancy": "correlation", "unique": "coupling", "synergy": "coupling"}
    titles = {"correlation": "Correlation of X and Y", "coupling": "Coupling of X"}
    figure, (row,) = canvas.panels(1, len(panels), 2.0, sharey=True)
    for axes, (atom, panel) in zip(row, panels.items(), strict=True):
        for name in ("nmi", "numit"):
            curve = where(numbers, panel=panel, atom=atom, normalisation=name)
            style: dict[str, Any] = {"color": ATOM_COLOURS[atom], "linestyle": _DASHES[name]}
            axes.plot(curve["level"], curve["value"], **style)
        if panel == "coupling":
            axes.axvline(numbers["other_coupling"].iloc[0], color=GREY, linewidth=0.5, zorder=0)
        axes.set(xlabel=titles[panel], title=ATOM_LABELS[atom], ylim=(-0.04, 1.04), xmargin=0)
    row[0].set_ylabel("Share or quantile")
    letter(row)
    lines = {n: {"color": "black", "linestyle": _DASHES[n]} for n in ("nmi", "numit")}
    legend(figure, {NORMALISATION_LABELS[name]: style for name, style in lines.items()})
    return figure

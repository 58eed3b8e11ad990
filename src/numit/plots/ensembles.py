"""The atoms of random systems: Figs. 2 and 12 of the NuMIT paper."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from numit.labels import ATOM_LABELS
from numit.plots.canvas import ATOM_COLOURS, Canvas, add_legend, letter_panels
from numit.tables.selection import where

_ATOMS = ("redundancy", "unique", "synergy")
_DASHES = {"redundancy": "solid", "unique": (0, (4, 1.5)), "synergy": (0, (1, 1))}


def draw_null_distributions(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Draw the atoms' histograms at a low and a high TMI, and their means against the TMI.

    The column `part` of `numbers` tells the bins at the "low" and "high" TMI from the "means".
    """
    figure, grid = canvas.make_panels(2, 2, row_height=2.1)
    styles = {
        atom: {"color": ATOM_COLOURS[atom], "linestyle": dashes} for atom, dashes in _DASHES.items()
    }
    for atom, style in styles.items():
        for axes, part in zip(grid[0], ("low", "high"), strict=True):
            bins = where(numbers, part=part, atom=atom)
            edges = np.append(bins["bin_start"], bins["bin_stop"].iloc[-1])
            axes.stairs(bins["density"], edges, fill=True, color=style["color"], alpha=0.18)
            axes.stairs(bins["density"], edges, linewidth=1.2, **style)
            tmi = edges[-1]
            title = f"TMI = {tmi:g} {'nat' if tmi == 1 else 'nats'}"
            axes.set(xlabel="Atom (nats)", ylabel="Density", title=title, xlim=(0, tmi))
        means = where(numbers, part="means", atom=atom)
        grid[1, 0].plot(means["tmi"], means["mean"], **style)
        grid[1, 1].plot(means["tmi"], means["mean_share"], **style)
    for axes, label in zip(grid[1], ("Mean atom (nats)", "Mean NMI share"), strict=True):
        axes.set(xlabel="TMI (nats)", ylabel=label, xlim=(0, None), ylim=(0, None))
    letter_panels(grid.flat)
    add_legend(figure, {ATOM_LABELS[atom]: style for atom, style in styles.items()})
    return figure


def draw_means_by_dimension(canvas: Canvas, numbers: pd.DataFrame) -> Figure:
    """Draw each atom's mean against the TMI, with a curve for each number of sources."""
    sizes = numbers["sources"].unique()
    palette = mpl.colormaps["viridis"](np.linspace(0.85, 0, len(sizes)))
    colours = dict(zip(sizes, palette, strict=True))
    figure, (row,) = canvas.make_panels(1, 3, row_height=2.0)
    for axes, atom in zip(row, _ATOMS, strict=True):
        for size, colour in colours.items():
            means = where(numbers, sources=size, atom=atom)
            axes.plot(means["tmi"], means["mean"], color=colour)
        axes.set(xlabel="TMI (nats)", title=ATOM_LABELS[atom], xlim=(0, None), ylim=(0, None))
    row[0].set_ylabel("Mean atom (nats)")
    letter_panels(row)
    add_legend(figure, {f"{size} sources": {"color": colour} for size, colour in colours.items()})
    return figure

"""Each recording's spectrum and TMI, to show what no rule catches."""

import textwrap
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from numit.labels import shown
from numit.plots.boxes import box
from numit.plots.canvas import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, Canvas, legend, letter
from numit.tables.selection import where


def _name(axes: Axes, subject: str, x: float, y: float, colour: str) -> None:
    axes.annotate(
        subject,
        (x, y),
        (4, 0),
        textcoords="offset points",
        va="center",
        size="x-small",
        color=colour,
    )


def _spectra(axes: Axes, spectra: pd.DataFrame, apart: pd.DataFrame, colour: str) -> None:
    usual = spectra.groupby("frequency")["power"].median()
    for subject, own in spectra.groupby("subject", sort=False):
        named = subject in set(apart["subject"])
        style = {"linewidth": 0.9 if named else 0.5, "alpha": 1 if named else 0.45}
        axes.loglog(own["frequency"], own["power"], color=colour, **style)
        if named:
            distance = np.abs(np.log(own["power"].to_numpy() / usual[own["frequency"]].to_numpy()))
            farthest = own.iloc[distance.argmax()]
            _name(axes, str(subject), farthest["frequency"], farthest["power"], "black")


def spectra_and_tmi(canvas: Canvas, quality: pd.DataFrame, spectra: pd.DataFrame) -> Figure:
    groups, conditions = quality["group"].unique(), quality["condition"].unique()
    colours = dict(zip(conditions, cycle((BLUE, ORANGE, GREEN, PURPLE, SKY, GREY))))
    figure, grid = canvas.panels(2, len(groups), 2.0, wide=True, sharey="row")
    for (above, below), group in zip(grid.T, groups, strict=True):
        present = where(quality, group=group)["condition"].unique()
        for position, condition in enumerate(present):
            own, colour = where(quality, group=group, condition=condition), colours[condition]
            apart = own[own["outlier"].str.contains("spectrum")]
            _spectra(above, where(spectra, group=group, condition=condition), apart, colour)
            box(below, position, own["tmi_mean"], colour, "", width=0.4)
            for row in own[own["outlier"].str.contains("TMI")].itertuples():
                _name(below, row.subject, position + 0.14, row.tmi_mean, "black")
        title = "" if group == "all" else textwrap.fill(shown(group, canvas.labels), 34)
        above.set(title=title, xlabel="Frequency (Hz)")
        above.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        above.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        above.tick_params(which="minor", labelbottom=False, labelleft=False)
        names = ["" if name == "all" else shown(name, canvas.labels) for name in present]
        below.set(xticks=range(len(present)), xticklabels=names, xlim=(-0.6, len(present) - 0.4))
    grid[0, 0].set_ylabel("Share of power per Hz")
    grid[1, 0].set_ylabel("TMI (nats)")
    letter(grid[:, 0])
    if len(conditions) > 1:
        legend(figure, {shown(name, canvas.labels): {"color": c} for name, c in colours.items()})
    return figure

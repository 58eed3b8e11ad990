"""Each recording's spectrum and TMI, to show what no rule catches."""

import textwrap
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from numit.labels import get_label
from numit.plots.boxes import draw_box
from numit.plots.canvas import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    Canvas,
    add_legend,
    letter_panels,
)
from numit.tables.selection import where


def _label_outlier(axes: Axes, subject: str, x: float, y: float) -> None:
    axes.annotate(
        subject,
        (x, y),
        (4, 0),
        textcoords="offset points",
        va="center",
        size="x-small",
        color="black",
    )


def _draw_spectra(axes: Axes, spectra: pd.DataFrame, recordings: pd.DataFrame, colour: str) -> None:
    """Draw each subject's spectrum. Label each outlier at its farthest point from the median."""
    outliers = set(recordings[recordings["outlier"].str.contains("spectrum")]["subject"])
    median = spectra.groupby("frequency")["power"].median()
    for subject, spectrum in spectra.groupby("subject", sort=False):
        is_outlier = subject in outliers
        style = {"linewidth": 0.9 if is_outlier else 0.5, "alpha": 1 if is_outlier else 0.45}
        axes.loglog(spectrum["frequency"], spectrum["power"], color=colour, **style)
        if is_outlier:
            ratios = spectrum["power"].to_numpy() / median[spectrum["frequency"]].to_numpy()
            farthest = spectrum.iloc[np.abs(np.log(ratios)).argmax()]
            _label_outlier(axes, str(subject), farthest["frequency"], farthest["power"])


def _draw_tmi(axes: Axes, position: int, recordings: pd.DataFrame, colour: str) -> None:
    draw_box(axes, position, recordings["tmi_mean"], colour, "", width=0.4)
    for outlier in recordings[recordings["outlier"].str.contains("TMI")].itertuples():
        _label_outlier(axes, outlier.subject, position + 0.14, outlier.tmi_mean)


def draw_spectra_and_tmi(canvas: Canvas, quality: pd.DataFrame, spectra: pd.DataFrame) -> Figure:
    """Draw the recordings' spectra above their TMI, with a column for each group."""
    groups = quality["group"].unique()
    palette = cycle((BLUE, ORANGE, GREEN, PURPLE, SKY, GREY))
    colours = dict(zip(quality["condition"].unique(), palette, strict=False))
    figure, grid = canvas.make_panels(2, len(groups), row_height=2.0, wide=True, sharey="row")
    for (above, below), group in zip(grid.T, groups, strict=True):
        conditions = where(quality, group=group)["condition"].unique()
        for position, condition in enumerate(conditions):
            key = {"group": group, "condition": condition}
            recordings = where(quality, **key)
            _draw_spectra(above, where(spectra, **key), recordings, colours[condition])
            _draw_tmi(below, position, recordings, colours[condition])
        title = "" if group == "all" else textwrap.fill(get_label(group, canvas.labels), 34)
        above.set(title=title, xlabel="Frequency (Hz)")
        above.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        above.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        above.tick_params(which="minor", labelbottom=False, labelleft=False)
        names = ["" if name == "all" else get_label(name, canvas.labels) for name in conditions]
        below.set(xticks=range(len(names)), xticklabels=names, xlim=(-0.6, len(names) - 0.4))
    grid[0, 0].set_ylabel("Share of power per Hz")
    grid[1, 0].set_ylabel("TMI (nats)")
    letter_panels(grid[:, 0])
    if len(colours) > 1:
        entries = {get_label(name, canvas.labels): {"color": colours[name]} for name in colours}
        add_legend(figure, entries)
    return figure

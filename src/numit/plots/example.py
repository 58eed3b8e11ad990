"""One subject's raw differences over the subsets: Fig. 6."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.plots.boxes import label_atoms
from numit.plots.canvas import ATOM_COLOURS, Canvas, list_contrasts
from numit.tables.selection import where

_ATOMS = ("redundancy", "unique_x", "unique_y", "synergy", "tmi")


def _draw_violin(axes: Axes, position: int, values: pd.Series, colour: str) -> None:
    """Draw the values' quartiles and, if the values vary, their density."""
    if values.nunique() > 1:
        violin: dict[str, Any] = axes.violinplot(values, [position], widths=0.8, showextrema=False)
        (body,) = violin["bodies"]
        body.set(facecolor=colour, edgecolor="none", alpha=0.4)
    low, median, high = values.quantile([0.25, 0.5, 0.75])
    axes.plot([position] * 2, [low, high], color=colour, linewidth=2.5)
    axes.plot(position, median, "o", color="white", markeredgecolor=colour, markersize=4)


def draw_example_subject(canvas: Canvas, example: pd.DataFrame) -> Figure:
    """Draw a violin of the subsets' differences for each atom, with a panel for each contrast."""
    contrasts = list_contrasts(example)
    subject, measure = example.iloc[0][["subject", "measure"]]
    figure, (row,) = canvas.make_panels(1, len(contrasts), row_height=2.4, sharey=True)
    for axes, (group, condition) in zip(row, contrasts, strict=True):
        differences = where(example, group=group, condition=condition)
        for position, atom in enumerate(_ATOMS):
            _draw_violin(axes, position, differences[atom], ATOM_COLOURS[atom])
        label_atoms(axes, _ATOMS)
        axes.set(title=canvas.name_change(group, condition, subject), ymargin=0.05)
    row[0].set_ylabel(f"Δ Raw {measure.upper()} (nats)")
    return figure

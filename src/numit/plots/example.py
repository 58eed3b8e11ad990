"""One subject's raw differences over the subsets: Fig. 6."""

import pandas as pd
from matplotlib.figure import Figure

from numit.plots.boxes import finish
from numit.plots.canvas import ATOM_COLOURS, Canvas, contrasts
from numit.tables.selection import where

_ATOMS = ("redundancy", "unique_x", "unique_y", "synergy", "tmi")


def subsets(canvas: Canvas, example: pd.DataFrame) -> Figure:
    columns, first = contrasts(example), example.iloc[0]
    figure, (row,) = canvas.panels(1, len(columns), 2.4, sharey=True)
    for axes, (group, condition) in zip(row, columns, strict=True):
        own = where(example, group=group, condition=condition)
        for position, atom in enumerate(_ATOMS):
            colour = ATOM_COLOURS[atom]
            if own[atom].nunique() > 1:
                (body,) = axes.violinplot(own[atom], [position], widths=0.8, showextrema=False)[
                    "bodies"
                ]
                body.set(facecolor=colour, edgecolor="none", alpha=0.4)
            low, median, high = own[atom].quantile([0.25, 0.5, 0.75])
            axes.plot([position] * 2, [low, high], color=colour, linewidth=2.5)
            axes.plot(position, median, "o", color="white", markeredgecolor=colour, markersize=4)
        finish(axes, _ATOMS)
        axes.set(title=canvas.contrast(group, condition, first["subject"]), ymargin=0.05)
    row[0].set_ylabel(f"Δ Raw {first['measure'].upper()} (nats)")
    return figure

"""How often each comparison rejects, in each simulated scenario."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from numit.labels import NORMALISATION_LABELS
from numit.plots.canvas import BLUE, GREEN, GREY, ORANGE, SKY, Canvas, legend, letter, where

_COMPARISONS = NORMALISATION_LABELS | {
    "matched": "Matched",
    "matched_margin": "Matched, with margin",
}
_COLOURS = dict(zip(_COMPARISONS, (GREY, ORANGE, BLUE, SKY, GREEN), strict=True))


def rejection_rates(canvas: Canvas, rates: pd.DataFrame) -> Figure:
    atoms, scenarios = rates["atom"].unique(), rates["scenario"].unique()
    figure, grid = canvas.panels(len(atoms), 1, 1.9, wide=True)
    for axes, atom in zip(grid[:, 0], atoms, strict=True):
        for slot, (name, colour) in enumerate(_COLOURS.items()):
            own = where(rates, atom=atom, comparison=name)
            rate = own["rejection_rate"]
            errors = [rate - own["ci_low"], own["ci_high"] - rate]
            positions = np.arange(len(own)) + (slot - 2) * 0.16
            axes.bar(positions, rate, 0.15, color=colour, yerr=errors, error_kw={"linewidth": 0.6})
        axes.axhline(0.05, color="black", linestyle=":", linewidth=0.7)
        axes.set_xticks(
            range(len(scenarios)), [s.replace("_", " ").capitalize() for s in scenarios]
        )
        axes.set(ylabel="Rejection rate", title=f"MMI {atom}", ylim=(0, 1.02))
    letter(grid[:, 0])
    legend(figure, {_COMPARISONS[k]: {"color": c, "linewidth": 5} for k, c in _COLOURS.items()})
    return figure

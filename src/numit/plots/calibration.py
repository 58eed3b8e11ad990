"""How often each reading is given, in each scenario of the calibration."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from numit.calibration.planted import parsed_scenario
from numit.controls.readings import READINGS
from numit.plots.canvas import BLUE, ORANGE, Canvas, legend
from numit.tables.selection import where

_COLOURS = dict(zip(READINGS, (BLUE, ORANGE, "#DDDDDD"), strict=True))
_TITLES = {
    "var": "Simulated VAR(1)",
    "rhythmic": "Simulated, with a rhythm",
    "own": "Your own baseline",
}


def reading_rates(canvas: Canvas, readings: pd.DataFrame) -> Figure:
    kinds, changes = zip(*map(parsed_scenario, readings["scenario"]), strict=True)
    rates = readings.assign(kind=kinds, change=changes).sort_values("structural", kind="stable")
    atoms, columns, rows = (rates[name].unique().tolist() for name in ("atom", "kind", "change"))
    figure, grid = canvas.panels(
        len(atoms), len(columns), 0.17 * len(rows) + 0.6, wide=True, sharey=True
    )
    for row, atom in zip(grid, atoms, strict=True):
        for axes, kind in zip(row, columns, strict=True):
            wide = where(rates, atom=atom, kind=kind).pivot(
                index="change", columns="reading", values="rate"
            )
            places, start = list(map(rows.index, wide.index)), np.zeros(len(wide))
            for said, colour in _COLOURS.items():
                axes.barh(places, wide[said], 0.75, start, color=colour)
                start = start + wide[said].to_numpy()
            axes.axvline(0.05, color="black", linestyle=":", linewidth=0.7)
            axes.set(xlim=(0, 1), xlabel=f"Share of cohorts, MMI {atom}", title=_TITLES[kind])
    structural = set(rates.loc[rates["structural"], "change"])
    names = [name.replace("_", " ").capitalize() + " *" * (name in structural) for name in rows]
    grid[0, 0].set(yticks=range(len(rows)), yticklabels=names, ylim=(len(rows) - 0.4, -0.6))
    entries = {said.capitalize(): {"color": c, "linewidth": 5} for said, c in _COLOURS.items()}
    legend(figure, entries | {"* a change of structure": {"linestyle": ""}})
    return figure

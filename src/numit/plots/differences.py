"""Each subject's difference from the baseline: Figs. 4, 7 and 8, and the same for ΦID."""

import pandas as pd
from matplotlib.figure import Figure

from numit.labels import NORMALISATION_LABELS
from numit.plots.boxes import STAR_KEY, box, finish
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, contrasts, letter, where

_UNITS = {"raw": "nats", "nmi": "share", "numit": "quantile"}
_COLOUR_OF_SOURCE = dict(
    zip("rxys", ("redundancy", "unique_x", "unique_y", "synergy"), strict=True)
)


def by_normalisation(
    canvas: Canvas,
    differences: pd.DataFrame,
    tests: pd.DataFrame,
    saturation: pd.DataFrame,
    measure: str,
) -> Figure:
    differences, columns = where(differences, measure=measure), contrasts(differences)
    atoms = [atom for atom in differences["atom"].unique() if atom != "tmi"]
    saturated = where(saturation, measure=measure, saturated=True)
    figure, grid = canvas.panels(3, len(columns), 1.75, sharey="row")
    for row, (name, unit) in zip(grid, _UNITS.items(), strict=True):
        for axes, (group, condition) in zip(row, columns, strict=True):
            key = {"group": group, "condition": condition, "normalisation": name}
            own, results = where(differences, **key), where(tests, measure=measure, **key)
            sides = saturated["condition"].isin([condition, canvas.baseline])
            flagged = (
                set(where(saturated[sides], group=group)["atom"]) if name == "numit" else set()
            )
            for position, atom in enumerate(atoms):
                mark = where(results, atom=atom)["stars"].item() + "†" * (atom in flagged)
                box(axes, position, where(own, atom=atom)["value"], ATOM_COLOURS[atom], mark)
            finish(axes, atoms)
        row[0].set_ylabel(f"Δ {NORMALISATION_LABELS[name]} {measure.upper()} ({unit})")
    for axes, contrast in zip(grid[0], columns, strict=True):
        axes.set_title(canvas.contrast(*contrast))
    letter(grid[:, 0])
    warning = "\n† most quantiles lie at 0 or 1" * (not saturated.empty)
    figure.supxlabel(STAR_KEY + warning, color=GREY)
    return figure


def phiid(canvas: Canvas, differences: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """The NuMIT differences of the ΦID atoms, coloured by their source, a row for each group."""
    differences, rows = where(differences, normalisation="numit"), contrasts(differences)
    atoms = list(differences["atom"].unique())
    figure, grid = canvas.panels(len(rows), 1, 1.9, wide=True, sharey=True)
    for axes, (group, condition) in zip(grid[:, 0], rows, strict=True):
        for position, atom in enumerate(atoms):
            key = {"group": group, "condition": condition, "normalisation": "numit", "atom": atom}
            colour = ATOM_COLOURS[_COLOUR_OF_SOURCE.get(atom[0], "tmi")]
            mark = where(tests, **key)["stars"].item()
            box(axes, position, where(differences, **key)["value"], colour, mark)
        finish(axes, atoms)
        axes.set(ylabel="Δ NuMIT ΦID (quantile)", title=canvas.contrast(group, condition))
    figure.supxlabel(STAR_KEY, color=GREY)
    return figure

"""Each subject's difference from the baseline: Figs. 4, 7 and 8, and the same for ΦID."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import NORMALISATION_LABELS
from numit.plots.boxes import box, finish
from numit.plots.canvas import ATOM_COLOURS, GREY, Canvas, contrasts
from numit.tables.selection import where

_UNITS = {"raw": "nats", "nmi": "share", "numit": "quantile"}
_COLOUR_OF_SOURCE = dict(
    zip("rxys", ("redundancy", "unique_x", "unique_y", "synergy"), strict=True)
)


def _panel(
    axes: Axes,
    canvas: Canvas,
    tables: tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame],
    contrast: tuple[str, str],
    normalisation: str,
) -> None:
    """`tables` are the differences, tests and saturation of one measure."""
    key = {"group": contrast[0], "condition": contrast[1], "normalisation": normalisation}
    differences, tests = (where(table, **key) for table in tables[:2])
    piled = where(tables[2], group=contrast[0], saturated=True)
    flagged = set(piled[piled["condition"].isin([contrast[1], canvas.baseline])]["atom"])
    atoms = [atom for atom in differences["atom"].unique() if atom != "tmi"]
    for position, atom in enumerate(atoms):
        mark = where(tests, atom=atom)["stars"].item()
        mark += "†" * (normalisation == "numit" and atom in flagged)
        colour = ATOM_COLOURS.get(atom) or ATOM_COLOURS[_COLOUR_OF_SOURCE.get(atom[0], "tmi")]
        box(axes, position, where(differences, atom=atom)["value"], colour, mark)
    finish(axes, atoms)


def _key(figure: Figure, saturation: pd.DataFrame) -> None:
    dagger = "\n† most quantiles lie at 0 or 1" if saturation["saturated"].any() else ""
    figure.supxlabel("* p < 0.05, ** p < 0.01, *** p < 0.001" + dagger, color=GREY)


def by_normalisation(
    canvas: Canvas,
    differences: pd.DataFrame,
    tests: pd.DataFrame,
    saturation: pd.DataFrame,
    measure: str,
) -> Figure:
    columns = contrasts(differences)
    own, results, piled = (where(t, measure=measure) for t in (differences, tests, saturation))
    figure, grid = canvas.panels(3, len(columns), 1.75, sharey="row")
    for row, (name, unit) in zip(grid, _UNITS.items(), strict=True):
        for axes, contrast in zip(row, columns, strict=True):
            _panel(axes, canvas, (own, results, piled), contrast, name)
        row[0].set_ylabel(f"Δ {NORMALISATION_LABELS[name]} {measure.upper()} ({unit})")
    canvas.head(grid, columns)
    _key(figure, piled)
    return figure


def phiid(
    canvas: Canvas, differences: pd.DataFrame, tests: pd.DataFrame, saturation: pd.DataFrame
) -> Figure:
    """The NuMIT differences of the ΦID atoms, coloured by their source, a row for each group."""
    rows = contrasts(differences)
    figure, grid = canvas.panels(len(rows), 1, 1.9, wide=True, sharey=True)
    for axes, contrast in zip(grid[:, 0], rows, strict=True):
        _panel(axes, canvas, (differences, tests, saturation), contrast, "numit")
        axes.set(ylabel="Δ NuMIT ΦID (quantile)", title=canvas.contrast(*contrast))
    _key(figure, saturation)
    return figure

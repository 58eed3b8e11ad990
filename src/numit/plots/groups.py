"""Each group beside the reference group."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numit.labels import format_p_value, get_label
from numit.plots.boxes import FILLED_BOX, OPEN_BOX, draw_box, label_atoms
from numit.plots.canvas import ATOM_COLOURS, Canvas, add_legend, list_contrasts
from numit.tables.selection import where


def _draw_panel(
    axes: Axes, values: pd.DataFrame, tests: pd.DataFrame, are_differences: bool
) -> None:
    """Draw two boxes for each test, with the reference group's open and on the left."""
    for position, (_, test) in enumerate(tests.iterrows()):
        quantity = test[["measure", "normalisation", "atom"]].to_dict()
        colour = ATOM_COLOURS[test["atom"]]
        for side, prefix in ((-1, "reference_"), (1, "")):
            group, condition = test[f"{prefix}group"], test[f"{prefix}condition"]
            subjects = where(values, **quantity, group=group, condition=condition)
            x = position + 0.21 * side
            draw_box(axes, x, subjects["value"], colour, "", width=0.34, filled=side > 0)
        text = format_p_value(test["p_value"]) if pd.notna(test["p_value"]) else ""
        top = axes.get_xaxis_transform()
        axes.text(position, 0.99, text, transform=top, ha="center", va="top", size="x-small")
    label_atoms(axes, list(tests["atom"]), with_zero_line=are_differences)
    axes.set_ymargin(0.3)


def draw_group_differences(canvas: Canvas, table: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """Draw each group beside the reference group, with a row for the TMI and for each measure.

    `table` has each subject's difference from the baseline, or without pairs the mean.
    """
    measures = tests["measure"].unique()
    contrasts = list_contrasts(tests)
    tests_by_label = {"TMI (nats)": where(tests, measure=measures[0], atom="tmi")}
    for measure in measures:
        label = f"NuMIT {measure.upper()} (quantile)"
        tests_by_label[label] = where(tests, measure=measure, normalisation="numit")

    figure, grid = canvas.make_panels(
        len(measures) + 1, len(contrasts), row_height=1.7, wide=len(contrasts) > 1, sharey="row"
    )
    for row, (label, row_tests) in zip(grid, tests_by_label.items(), strict=True):
        for axes, (group, condition) in zip(row, contrasts, strict=True):
            panel_tests = where(row_tests, group=group, condition=condition)
            _draw_panel(axes, table, panel_tests, are_differences=bool(canvas.baseline))
        row[0].set_ylabel(canvas.prefix_delta(label))
    reference_group = tests["reference_group"].iloc[0]
    canvas.label_grid(grid, contrasts, reference_group)

    first_group, _ = contrasts[0]
    compared = get_label(first_group, canvas.labels) if len(contrasts) == 1 else "Compared group"
    entries = {
        get_label(reference_group, canvas.labels): OPEN_BOX,
        compared: FILLED_BOX,
        f"p: {', '.join(tests['test'].unique())}": {"linestyle": ""},
    }
    add_legend(figure, entries, columns=2 if len(contrasts) == 1 else 3)
    return figure

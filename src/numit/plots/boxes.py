"""Subjects' differences as boxes with their points and stars."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from numit.labels import ATOM_LABELS
from numit.plots.canvas import GREY, draw_zero_line

# How a legend shows the two kinds of box.
FILLED_BOX: dict[str, Any] = {"marker": "s", "linestyle": "", "color": GREY}
OPEN_BOX = FILLED_BOX | {"markerfacecolor": "white"}

_GOLDEN_RATIO = (1 + 5**0.5) / 2


def draw_box(
    axes: Axes,
    position: float,
    values: pd.Series,
    colour: str,
    mark: str,
    *,
    width: float = 0.6,
    filled: bool = True,
) -> None:
    """Draw a box plot with a dot for each value, and write `mark` at the top of the panel."""
    line = {"color": colour, "linewidth": 0.8}
    face = to_rgba(colour, 0.22 if filled else 0)
    axes.boxplot(
        values,
        positions=[position],
        widths=width,
        patch_artist=True,
        manage_ticks=False,
        showcaps=False,
        showfliers=False,
        boxprops={"facecolor": face, "edgecolor": colour, "linewidth": 0.8},
        whiskerprops=line,
        medianprops=line | {"linewidth": 1.4},
    )
    # An even scatter that needs no random numbers.
    offsets = (np.arange(len(values)) * _GOLDEN_RATIO % 1 - 0.5) * 0.7 * width
    dots = {"markerfacecolor": colour if filled else "white", "markeredgewidth": 0.5}
    axes.plot(position + offsets, values, "o", markersize=2.2, color=colour, zorder=3, **dots)  # type: ignore[arg-type]
    top = axes.get_xaxis_transform()
    axes.text(position, 0.99, mark, transform=top, ha="center", va="top", size="small")


def label_atoms(axes: Axes, atoms: Sequence[str], *, with_zero_line: bool = True) -> None:
    """Name the atoms along the x-axis, and leave room above their boxes for the marks."""
    if with_zero_line:
        draw_zero_line(axes)
    axes.set_xticks(range(len(atoms)), [ATOM_LABELS.get(atom, atom) for atom in atoms])
    axes.set(xlim=(-0.6, len(atoms) - 0.4), ymargin=0.16)
    axes.tick_params(axis="x", labelsize="x-small", length=0)

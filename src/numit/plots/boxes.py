"""Subjects' differences as boxes with their points and stars."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from numit.labels import ATOM_LABELS
from numit.plots.canvas import zero_line

_GOLDEN_RATIO = (1 + 5**0.5) / 2


def box(
    axes: Axes,
    position: float,
    values: pd.Series,
    colour: str,
    mark: str,
    *,
    width: float = 0.6,
    filled: bool = True,
) -> None:
    line = {"color": colour, "linewidth": 0.8}
    face = to_rgba(colour, 0.22 * filled)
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


def finish(axes: Axes, atoms: Sequence[str], *, zero: bool = True) -> None:
    if zero:
        zero_line(axes)
    axes.set_xticks(range(len(atoms)), [ATOM_LABELS.get(atom, atom) for atom in atoms])
    axes.set(xlim=(-0.6, len(atoms) - 0.4), ymargin=0.16)
    axes.tick_params(axis="x", labelsize="x-small", length=0)

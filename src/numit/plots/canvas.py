"""What all figures share: style, colours and panels."""

import string
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from numit.labels import shown
from numit.titles import Titles

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, SKY, GREEN, ORANGE, VERMILION, PURPLE = (
    "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7",
)  # fmt: skip
GREY = "#6E6E6E"
ATOM_COLOURS = {
    "redundancy": BLUE,
    "unique": GREEN,
    "unique_x": GREEN,
    "unique_y": PURPLE,
    "synergy": VERMILION,
    "tmi": GREY,
}
PAGE_WIDTH = 7.2  # inches: two columns of a journal

_STYLE = {
    "text.parse_math": False,  # A $ in a name is a $.
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "figure.titlesize": "medium",
    "figure.labelsize": "small",
}


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()


@dataclass(frozen=True)
class Canvas:
    """The style of one figure, and what it needs to know of the study."""

    width: float | None = None
    height: float | None = None
    font_size: float = 8
    dpi: int = 300
    labels: Mapping[str, str] = field(default_factory=dict)
    baseline: str = ""
    banner: str = ""

    def apply_style(self) -> AbstractContextManager[None]:
        """Return a context in which matplotlib has this figure's style."""
        return mpl.rc_context(_STYLE | {"font.size": self.font_size})  # type: ignore[arg-type]

    def panels(
        self,
        rows: int,
        columns: int,
        row_height: float,
        *,
        wide: bool = False,
        width: float | None = None,
        extra_height: float = 0.5,
        **sharing: Any,
    ) -> tuple[Figure, Any]:
        """A figure, and its axes as a (row, column) array."""
        width = (
            self.width or width or PAGE_WIDTH * max(1 if wide or columns > 1 else 0.5, columns / 3)
        )
        size = width, self.height or row_height * rows + extra_height
        figure = NotebookFigure(figsize=size, layout="constrained")
        if self.banner:
            text = textwrap.fill(self.banner, round(140 * width / self.font_size))
            figure.suptitle(
                text, x=0.995, ha="right", color=GREY, style="italic", size="small", gid="banner"
            )
        return figure, figure.subplots(rows, columns, squeeze=False, **sharing)

    def contrast(self, group: str, condition: str, subject: str = "") -> str:
        """Return the title for a condition against the baseline, below its group and subject."""
        titles = Titles(self.baseline, self.labels)
        group_name, change = titles.name_parts(group, condition, in_words=False)
        lines = ", ".join(filter(None, (group_name, subject))), change
        return "\n".join(textwrap.fill(line, 34) for line in lines if line)

    def comparison(self, names: Sequence[str], width: int = 66) -> str:
        """Return the title for a group, a condition and any reference group, as running text."""
        group, condition, reference_group = names
        titles = Titles(self.baseline, self.labels)
        title = titles.name_contrast(group, condition, reference_group, in_words=False)
        return textwrap.fill(title, width)

    def subjects_of(self, group: str, condition: str) -> str:
        """The title for a panel of subjects: their contrast, or without pairs their group."""
        if self.baseline:
            return self.comparison((group, condition, ""), 36)
        return shown(group, self.labels)

    def notice(self, text: str) -> Figure:
        """In place of a figure that cannot be drawn."""
        figure, ((axes,),) = self.panels(1, 1, 0.4, wide=True)
        axes.text(0.5, 0.5, textwrap.fill(text, 100), ha="center", va="center")
        axes.set_axis_off()
        return figure

    def head(self, grid: Any, columns: Iterable[tuple[str, str]], reference: str = "") -> None:
        """Title each column with its contrast, against any `reference` group. Letter the rows."""
        for axes, (group, condition) in zip(grid[0], columns, strict=True):
            names = group, condition, reference
            axes.set_title(
                self.comparison(names, 40) if reference else self.contrast(group, condition)
            )
        letter(grid[:, 0])


def contrasts(table: pd.DataFrame) -> list[tuple[str, str]]:
    return list(dict.fromkeys(zip(table["group"], table["condition"], strict=True)))


def significant(p_values: pd.Series, what: str) -> str:
    if not (count := (p_values < 0.05).sum()):
        return f"No {what} is significant"
    return f"{count:,} of {len(p_values):,} significant"


def letter(panels: Iterable[Axes]) -> None:
    """Mark the panels a, b, c, unless there is only one."""
    panels = list(panels)
    for mark, axes in zip(string.ascii_lowercase, panels if len(panels) > 1 else [], strict=False):
        corner: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        axes.annotate(mark, (0, 1), (-30, 6), weight="bold", size="large", **corner)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color="black", linestyle=(0, (4, 3)), linewidth=0.6, zorder=1)


def legend(
    figure: Figure, entries: Mapping[str, Mapping[str, Any]], columns: int | None = None
) -> None:
    """One legend below the panels. Each entry is the style of a line."""
    handles = [Line2D([], [], **style) for style in entries.values()]
    figure.legend(handles, list(entries), loc="outside lower center", ncols=columns or len(entries))

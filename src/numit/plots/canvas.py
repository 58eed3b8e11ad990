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

from numit.labels import get_label
from numit.stats.significance import SIGNIFICANCE_LEVEL
from numit.titles import Titles

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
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

_COLUMNS_ON_A_PAGE = 3
_BANNER_CHARACTERS_PER_INCH = 140  # At a font size of one point.
_STYLE = {
    "text.parse_math": False,  # A $ in a name is a $.
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # No panel has labels on top, and looking for them is slow.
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

    def make_panels(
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
        """Return a new figure with any banner, and its axes as a (row, column) array.

        Sizes are in inches, and the canvas's width and height overrule them. A single column
        takes half the page, unless it is `wide`. `sharing` is matplotlib's `sharex` and `sharey`.
        """
        fewest_pages = 1 if wide or columns > 1 else 0.5
        default_width = PAGE_WIDTH * max(fewest_pages, columns / _COLUMNS_ON_A_PAGE)
        width = self.width or width or default_width
        height = self.height or row_height * rows + extra_height
        figure = NotebookFigure(figsize=(width, height), layout="constrained")
        if self.banner:
            line_length = round(_BANNER_CHARACTERS_PER_INCH * width / self.font_size)
            text = textwrap.fill(self.banner, line_length)
            figure.suptitle(text, x=0.995, ha="right", color=GREY, size="small", gid="banner")
        return figure, figure.subplots(rows, columns, squeeze=False, **sharing)

    def name_change(self, group: str, condition: str, subject: str = "") -> str:
        """Return the title for a condition against the baseline, below its group and subject."""
        titles = Titles(self.baseline, self.labels)
        group_name, change = titles.name_parts(group, condition, in_words=False)
        heading = ", ".join(filter(None, (group_name, subject)))
        return "\n".join(textwrap.fill(line, 34) for line in (heading, change) if line)

    def name_comparison(self, names: Sequence[str], width: int = 66) -> str:
        """Return the title for a group, a condition and any reference group, as running text."""
        group, condition, reference_group = names
        titles = Titles(self.baseline, self.labels)
        title = titles.name_contrast(group, condition, reference_group, in_words=False)
        return textwrap.fill(title, width)

    def name_subjects(self, group: str, condition: str) -> str:
        """Return the title for a panel of subjects: their contrast, or their group if unpaired."""
        if self.baseline:
            return self.name_comparison((group, condition, ""), 36)
        return get_label(group, self.labels)

    def prefix_delta(self, label: str) -> str:
        """Put a Δ before the label if subjects' values are differences from a baseline."""
        return f"Δ {label}" if self.baseline else label

    def draw_notice(self, text: str) -> Figure:
        """Draw a text in place of a figure that cannot be drawn."""
        figure, grid = self.make_panels(1, 1, row_height=0.4, wide=True)
        axes = grid[0, 0]
        axes.text(0.5, 0.5, textwrap.fill(text, 100), ha="center", va="center")
        axes.set_axis_off()
        return figure

    def label_grid(
        self, grid: Any, contrasts: Iterable[tuple[str, str]], reference_group: str = ""
    ) -> None:
        """Title each column with its contrast, against any reference group. Letter the rows."""
        for axes, (group, condition) in zip(grid[0], contrasts, strict=True):
            if reference_group:
                axes.set_title(self.name_comparison((group, condition, reference_group), 40))
            else:
                axes.set_title(self.name_change(group, condition))
        letter_panels(grid[:, 0])


def list_contrasts(table: pd.DataFrame) -> list[tuple[str, str]]:
    """Return each (group, condition) of a table once, in the order of its rows."""
    return list(dict.fromkeys(zip(table["group"], table["condition"], strict=True)))


def describe_significant(p_values: pd.Series, noun: str) -> str:
    """Say how many tests are significant. `noun` is what each tests, such as "region"."""
    count = (p_values < SIGNIFICANCE_LEVEL).sum()
    if not count:
        return f"No {noun} is significant"
    return f"{count:,} of {len(p_values):,} significant"


def letter_panels(panels: Iterable[Axes]) -> None:
    """Mark the panels a, b, c, unless there is only one."""
    panels = list(panels)
    if len(panels) == 1:
        return
    corner: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    for letter, axes in zip(string.ascii_lowercase, panels, strict=False):
        axes.annotate(letter, (0, 1), (-30, 6), weight="bold", size="large", **corner)


def draw_zero_line(axes: Axes) -> None:
    """Draw a dashed horizontal line at zero, behind the data."""
    axes.axhline(0, color="black", linestyle=(0, (4, 3)), linewidth=0.6, zorder=1)


def add_legend(
    figure: Figure, entries: Mapping[str, Mapping[str, Any]], columns: int | None = None
) -> None:
    """Add one legend below the panels. `entries` has the style of a line for each label."""
    handles = [Line2D([], [], **style) for style in entries.values()]
    figure.legend(handles, list(entries), loc="outside lower center", ncols=columns or len(entries))

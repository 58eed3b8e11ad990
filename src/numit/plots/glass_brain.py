"""Points in MNI space, on outlines of the brain seen from the left, from above and from the right.

nilearn gives the outlines. It takes half a second to draw them, so it does that only once.
"""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from numit.arrays import Array


class _View(NamedTuple):
    """nilearn's name for an outline, its two coordinates, and where it lies in the panel.

    `side` is the sign of x in the hemisphere that the view shows, or 0 for both.
    """

    direction: str
    coordinates: list[int]
    placement: Affine2D
    side: int


# In millimetres.
_VIEWS = (
    _View("x", [1, 2], Affine2D().scale(-1, 1).translate(-188, 0), side=-1),
    _View("z", [0, 1], Affine2D().translate(0, 18), side=0),
    _View("x", [1, 2], Affine2D().translate(188, 0), side=1),
)
_HALF_WIDTH, _HALF_HEIGHT = 270, 97  # With room for the width of the outermost lines.
_LABEL_PLACES = {"Left": (-240, -70), "Right": (240, -70)}


@cache
def _trace_outlines() -> dict[tuple[Any, float], Path]:
    """Return the lines of all the views as one path for each colour and width."""
    from nilearn.plotting import plot_glass_brain

    scratch = Figure().add_subplot()
    display = plot_glass_brain(None, display_mode="xz", axes=scratch, annotate=False, alpha=0.45)
    lines = defaultdict(list)
    for view in _VIEWS:
        axes = display.axes[view.direction].ax
        for patch in axes.patches:
            to_millimetres = patch.get_transform() - axes.transData
            path = patch.get_path().transformed(to_millimetres + view.placement)
            lines[patch.get_edgecolor(), patch.get_linewidth()].append(path)
    return {style: Path.make_compound_path(*paths) for style, paths in lines.items()}


def draw_outlines(axes: Axes) -> None:
    """Draw the three views side by side, and name the hemispheres."""
    for (colour, width), path in _trace_outlines().items():
        axes.add_artist(PathPatch(path, fill=False, edgecolor=colour, linewidth=width))
    for label, place in _LABEL_PLACES.items():
        axes.text(*place, label, ha="center", size="x-small")
    axes.set(xlim=(-_HALF_WIDTH, _HALF_WIDTH), ylim=(-_HALF_HEIGHT, _HALF_HEIGHT), aspect="equal")
    axes.set_axis_off()


def draw_points(axes: Axes, positions: Array, fills: Array, **style: Any) -> None:
    """Draw each (x, y, z) from above, and from the side that it lies on."""
    for view in _VIEWS:
        is_shown = view.side * positions[:, 0] >= 0
        x, y = view.placement.transform(positions[is_shown][:, view.coordinates]).T
        axes.scatter(x, y, c=fills[is_shown], zorder=2, clip_on=False, **style)

"""A value for each region: on a glass brain, on the scalp, or else as bars."""

import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm
from matplotlib.patheffects import withStroke

from numit.arrays import Array
from numit.plots.glass_brain import draw_outlines, draw_points

_MOST_NAMES = 32  # Below the bars.
_FEWEST_POSITIONS = 3  # With fewer regions that have coordinates, bars are drawn.
_HEAD_RADIUS = 0.095  # metres: that of the sphere that MNE draws
_FARTHEST_CENTRE = 0.08  # metres from the montage's origin
_ROW_HEIGHTS = {"mni": 1.55, "scalp": 2.1, "": 1.9}  # inches, by the space of the coordinates


def _draw_on_brain(axes: Axes, regions: pd.DataFrame, colours: ScalarMappable) -> None:
    # Marked regions and large values come last, so that they lie on top.
    regions = regions.iloc[np.lexsort((regions["value"].abs(), regions["marked"]))]
    area = min(26, 2400 / len(regions))
    draw_outlines(axes)
    for marked, rows in regions.groupby("marked"):
        rim = {"edgecolors": "black" if marked else "#999999", "linewidths": 1.1 if marked else 0.2}
        positions = rows[["x", "y", "z"]].to_numpy()
        fills = colours.to_rgba(rows["value"].to_numpy())
        draw_points(axes, positions, fills, s=area * (1.7 if marked else 1), **rim)


def _project_onto_head(positions: Array) -> Array:
    """Move the sensors onto the sphere that MNE draws.

    A montage's origin lies below and behind its centre, so a sphere is first fitted to find that.
    """
    design = np.c_[2 * positions, np.ones(len(positions))]
    fit, _, rank, _ = np.linalg.lstsq(design, (positions**2).sum(1))
    centre = fit[:3]
    if rank == design.shape[1] and np.linalg.norm(centre) < _FARTHEST_CENTRE:
        positions = positions - centre
    return _HEAD_RADIUS * positions / np.linalg.norm(positions, axis=1, keepdims=True)


def _draw_on_scalp(axes: Axes, regions: pd.DataFrame, colours: ScalarMappable) -> None:
    import mne

    info = mne.create_info(list(map(str, range(len(regions)))), 1, "eeg")
    positions = _project_onto_head(regions[["x", "y", "z"]].to_numpy())
    by_channel = dict(zip(info.ch_names, positions, strict=True))
    with warnings.catch_warnings(action="ignore"):  # MNE warns that there are no landmarks.
        montage = mne.channels.make_dig_montage(by_channel, coord_frame="head")
        info.set_montage(montage, verbose="error")
    ring = {
        "marker": "o",
        "markerfacecolor": "none",
        "markeredgecolor": "black",
        "markersize": 7,
        "path_effects": [withStroke(linewidth=2.4, foreground="white")],
        "linewidth": 0,
    }
    mne.viz.plot_topomap(
        regions["value"].to_numpy(),
        info,
        axes=axes,
        cmap=colours.cmap,
        vlim=(colours.norm.vmin, colours.norm.vmax),
        mask=regions["marked"].to_numpy(),
        mask_params=ring,
        contours=0,
        extrapolate="local",
        show=False,
    )


def _draw_as_bars(axes: Axes, regions: pd.DataFrame, colours: ScalarMappable) -> None:
    regions = regions.iloc[order_by_network(regions["network"])]
    rim_widths = np.where(regions["marked"], 1.0, 0.15)
    rim: dict[str, Any] = {"linewidth": rim_widths, "edgecolor": "black"}
    fill = colours.to_rgba(regions["value"].to_numpy())
    axes.bar(range(len(regions)), regions["value"], color=fill, **rim)
    if (regions["network"] != "").all() and len(regions) > _MOST_NAMES:
        centres, names, borders = locate_networks(regions["network"])
        axes.set_xticks(centres, names, rotation=45, ha="right", rotation_mode="anchor")
        axes.set_xticks(borders, minor=True)
        axes.grid(axis="x", which="minor", color="#DDDDDD", linewidth=0.5)
    else:
        step = math.ceil(len(regions) / _MOST_NAMES)
        axes.set_xticks(range(len(regions))[::step], regions["region"][::step], rotation=90)
    axes.tick_params(axis="x", which="both", length=0, labelsize="x-small")
    axes.set(xmargin=0.01, ylim=(colours.norm.vmin, colours.norm.vmax), axisbelow=True)


def order_by_network(networks: pd.Series) -> Array:
    """Return the order that puts each network's regions together, as the networks first appear."""
    return np.argsort(pd.factorize(networks)[0], kind="stable")


def locate_networks(networks: pd.Series) -> tuple[Array, list[str], Array]:
    """Return the networks' centres on an axis, their names, and the borders between them.

    `networks` has each region's network, in the order of `order_by_network`.
    """
    sizes = networks.value_counts(sort=False)
    ends = sizes.cumsum().to_numpy() - 0.5
    return ends - sizes.to_numpy() / 2, list(sizes.index), ends[:-1]


def make_colour_scale(values: pd.Series) -> ScalarMappable:
    """Return a scale from blue to red that is centred on zero, and just holds the values."""
    largest = values.abs().max()
    return ScalarMappable(CenteredNorm(halfrange=1.03 * largest if largest > 0 else 1), "RdBu_r")


def choose_row_height(regions: pd.DataFrame) -> float:
    """Return the height in inches of a row of maps of these regions."""
    return _ROW_HEIGHTS[regions["space"].iloc[0]]


def draw_map(
    axes: Axes, values: pd.DataFrame, colours: ScalarMappable, regions: pd.DataFrame
) -> None:
    """Draw a map in the form that the coordinates in `regions`, which is regions.tsv, allow.

    `values` has a `region`, its `value` and whether it is `marked`.
    """
    with_values = regions.merge(values[["region", "value", "marked"]].dropna())
    with_positions = with_values.dropna(subset="x")
    if len(with_positions) < _FEWEST_POSITIONS:
        _draw_as_bars(axes, with_values, colours)
    elif with_positions["space"].iloc[0] == "scalp":
        _draw_on_scalp(axes, with_positions, colours)
    else:
        _draw_on_brain(axes, with_positions, colours)

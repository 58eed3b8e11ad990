"""A value for each region: on a glass brain, on the scalp, or else as bars."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from numit.arrays import Array

_MOST_NAMES = 32


def _on_a_brain(axes: Axes, shown: pd.DataFrame, colours: ScalarMappable) -> None:
    from nilearn.plotting import plot_glass_brain

    shown = shown.iloc[np.lexsort((shown["value"].abs(), shown["marked"]))]
    places, area = shown[["x", "y", "z"]].to_numpy(), min(26, 2400 / len(shown))
    views = plot_glass_brain(None, display_mode="lzr", axes=axes, annotate=False, alpha=0.45)
    for marked, own in shown.reset_index().groupby("marked"):
        rim = {"edgecolors": "black" if marked else "#999999", "linewidths": 1.1 if marked else 0.2}
        fill = colours.to_rgba(own["value"].to_numpy())
        views.add_markers(places[own.index], fill, area * (1.7 if marked else 1), **rim)
    for view, side, at in ((views.axes["l"], "Left", 0.15), (views.axes["r"], "Right", 0.85)):
        view.ax.text(at, 0.05, side, transform=view.ax.transAxes, ha="center", size="x-small")


def _centred(places: Array) -> Array:
    """On the sphere that MNE draws, as a montage's own origin lies below and behind its centre."""
    fit, _, rank, _ = np.linalg.lstsq(np.c_[2 * places, np.ones(len(places))], (places**2).sum(1))
    places = places - fit[:3] * (rank == 4 and np.linalg.norm(fit[:3]) < 0.08)
    return 0.095 * places / np.linalg.norm(places, axis=1, keepdims=True)


def _on_the_scalp(axes: Axes, shown: pd.DataFrame, colours: ScalarMappable) -> None:
    import mne

    info = mne.create_info(list(map(str, range(len(shown)))), 1, "eeg")
    places = dict(zip(info.ch_names, _centred(shown[["x", "y", "z"]].to_numpy()), strict=True))
    with warnings.catch_warnings(action="ignore"):  # That there are no landmarks.
        montage = mne.channels.make_dig_montage(places, coord_frame="head")
        info.set_montage(montage, verbose="error")
    ring: dict[str, Any] = {
        "marker": "o",
        "markerfacecolor": "none",
        "markeredgecolor": "black",
        "markersize": 7,
    }
    ring["path_effects"] = [withStroke(linewidth=2.4, foreground="white")]
    mne.viz.plot_topomap(
        shown["value"].to_numpy(),
        info,
        axes=axes,
        cmap=colours.cmap,
        vlim=(colours.norm.vmin, colours.norm.vmax),
        mask=shown["marked"].to_numpy(),
        mask_params=ring | {"linewidth": 0},
        contours=0,
        extrapolate="local",
        show=False,
    )


def _as_bars(axes: Axes, shown: pd.DataFrame, colours: ScalarMappable) -> None:
    shown = shown.iloc[by_network(shown["network"])]
    rim: dict[str, Any] = {"linewidth": np.where(shown["marked"], 1.0, 0.15), "edgecolor": "black"}
    fill = colours.to_rgba(shown["value"].to_numpy())
    axes.bar(range(len(shown)), shown["value"], color=fill, **rim)
    if (shown["network"] != "").all() and len(shown) > _MOST_NAMES:
        centres, names, borders = network_ticks(shown["network"])
        axes.set_xticks(centres, names, rotation=45, ha="right", rotation_mode="anchor")
        axes.set_xticks(borders, minor=True)
        axes.grid(axis="x", which="minor", color="#DDDDDD", linewidth=0.5)
    else:
        every = slice(None, None, -(-len(shown) // _MOST_NAMES))
        axes.set_xticks(range(len(shown))[every], shown["region"][every], rotation=90)
    axes.tick_params(axis="x", which="both", length=0, labelsize="x-small")
    axes.set(xmargin=0.01, ylim=(colours.norm.vmin, colours.norm.vmax), axisbelow=True)


def by_network(networks: pd.Series) -> Array:
    """The order that puts each network's regions together, as the networks first appear."""
    return np.argsort(pd.factorize(networks)[0], kind="stable")


def network_ticks(ordered: pd.Series) -> tuple[Array, list[str], Array]:
    """Each network's centre and name, and the borders between them."""
    sizes = ordered.value_counts(sort=False)
    ends = sizes.cumsum().to_numpy() - 0.5
    return ends - sizes.to_numpy() / 2, list(sizes.index), ends[:-1]


def colours_for(values: pd.Series) -> ScalarMappable:
    reach = values.abs().max()
    return ScalarMappable(CenteredNorm(halfrange=1.03 * reach if reach > 0 else 1), "RdBu_r")


def row_height(regions: pd.DataFrame) -> float:
    return {"mni": 1.55, "scalp": 2.1, "": 1.9}[regions["space"].iloc[0]]


def draw_maps(
    figure: Figure, maps: Sequence[tuple[Axes, pd.DataFrame, ScalarMappable]], regions: pd.DataFrame
) -> None:
    """Each has a `region`, its `value` and whether it is `marked`. `regions` is regions.tsv.

    They come last, as a glass brain puts axes of its own where it finds the given ones.
    """
    for axes, values, colours in maps:
        shown = regions.merge(values[["region", "value", "marked"]].dropna())
        placed = shown.dropna(subset="x")
        if len(placed) < 3:
            _as_bars(axes, shown, colours)
        elif placed["space"].iloc[0] == "scalp":
            _on_the_scalp(axes, placed, colours)
        else:
            if figure.get_constrained_layout():
                for own, *_ in maps:
                    own.set_axis_off()
                figure.draw_without_rendering()
                figure.set_layout_engine("none")
            _on_a_brain(axes, placed, colours)

"""Points lie where the anatomy has them."""

import numpy as np
import pandas as pd
from helpers import ROOT
from matplotlib.figure import Figure
from matplotlib.path import Path
from scipy.spatial import ConvexHull

from numit.plots.glass_brain import draw_outlines, draw_points


def draw(positions):
    """The panel, and the points of its left, top and right view."""
    axes = Figure().add_subplot()
    draw_outlines(axes)
    draw_points(axes, np.array(positions, float), np.zeros((len(positions), 3)))
    return axes, [np.asarray(points.get_offsets()) for points in axes.collections]


def test_the_left_hemisphere_is_on_the_left_and_faces_outwards():
    forehead, occiput = (-30, 55, 10), (-30, -90, 40)
    axes, (left, top, right) = draw([forehead, occiput])
    labels = {text.get_text(): text.get_position()[0] for text in axes.texts}
    assert labels["Left"] < 0 < labels["Right"]
    assert len(right) == 0
    assert left[0, 0] < left[1, 0] < top[0, 0] < 0
    assert left[0, 1] < left[1, 1]
    assert top[0, 1] > top[1, 1]


def test_each_region_of_an_atlas_lies_within_the_outline_of_its_views():
    atlas = pd.read_csv(ROOT / "src/numit/anatomy/atlases/aal90.tsv", sep="\t")
    axes, views = draw(atlas[["x", "y", "z"]])
    assert list(map(len, views)) == [45, 90, 45]
    outlines = np.vstack([patch.get_path().vertices for patch in axes.patches])
    thirds = np.digitize(outlines[:, 0], [-77, 77])
    for third, points in enumerate(views):
        corners = outlines[thirds == third]
        assert Path(corners[ConvexHull(corners).vertices]).contains_points(points).all()

"""LCMV filters of unit noise gain, along each region's direction of most power.

They are those of `mne.beamformer.make_lcmv`, which takes neither FieldTrip's mixtures of coils nor
a bare lead field.
"""

from typing import NamedTuple

import numpy as np

from numit.arrays import Array

REGULARISATION = 0.05


class Beamformer(NamedTuple):
    """The filters of all regions.

    Attributes
    ----------
    weights
        The filters, as (region, channel).
    leakage
        The share of a region's signal that the other regions would give, were all equally strong
        and independent.
    """

    weights: Array
    leakage: Array


def make_lcmv_filters(field: Array, covariance: Array, rank: int, is_planar: Array) -> Beamformer:
    """Compute each region's filter from the lead field, which is (region, channel, axis).

    Only the `rank` strongest directions of the data are used.
    """
    scale = np.ones(len(covariance))
    for kind in (is_planar, ~is_planar):
        if kind.any():  # The two kinds of sensor have different units.
            scale[kind] = np.median(np.diag(covariance)[kind]) ** -0.5
    powers, directions = np.linalg.eigh(covariance * scale * scale[:, None])
    powers = powers[-rank:]
    projection = directions[:, -rank:].T * scale
    inverse_powers = 1 / (powers + REGULARISATION * powers.mean())[:, None]

    # MEG is nearly blind to a current along the radius, so each region keeps its two other axes.
    patterns, strengths, axes = np.linalg.svd(projection @ field, full_matrices=False)
    tangential = patterns[..., :2] * strengths[:, None, :2]
    filtered = inverse_powers * tangential
    gains, orientations = np.linalg.eig(
        np.linalg.solve(filtered.mT @ filtered, tangential.mT @ filtered)
    )
    regions = np.arange(len(field))
    orientation = orientations.real[regions, :, gains.real.argmax(axis=1)][..., None]
    # The sign is arbitrary, so the direction's largest component is made positive.
    in_space = (axes[:, :2].mT @ orientation)[..., 0]
    largest_component = in_space[regions, np.abs(in_space).argmax(axis=1)]
    orientation *= np.sign(largest_component)[:, None, None]

    weights = (filtered @ orientation)[..., 0]
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    received_power = np.square(weights @ (tangential @ orientation)[..., 0].T)
    leakage = 1 - np.diag(received_power) / received_power.sum(axis=1)
    return Beamformer(weights @ projection, leakage)

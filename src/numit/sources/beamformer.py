"""LCMV filters of unit noise gain, along each region's direction of most power.

They are those of `mne.beamformer.make_lcmv`, which takes neither FieldTrip's mixtures of coils nor
a bare lead field.
"""

from typing import NamedTuple

import numpy as np

from numit.arrays import Array

REGULARISATION = 0.05


class Beamformer(NamedTuple):
    """`weights` are (region, channel).

    `leakage` is the share of a region's signal that the other regions would give, were all equally
    strong and independent.
    """

    weights: Array
    leakage: Array


def lcmv(field: Array, covariance: Array, rank: int, is_planar: Array) -> Beamformer:
    """`field` is (region, channel, axis). Only the data's `rank` directions are used."""
    scale = np.ones(len(covariance))
    for kind in (is_planar, ~is_planar):
        if kind.any():  # The two kinds of sensor have different units.
            scale[kind] = np.median(np.diag(covariance)[kind]) ** -0.5
    powers, directions = np.linalg.eigh(covariance * scale * scale[:, None])
    powers, inside = powers[-rank:], directions[:, -rank:].T * scale
    inverse = 1 / (powers + REGULARISATION * powers.mean())[:, None]

    # MEG is nearly blind to a current along the radius, so each region keeps its two other axes.
    left, strengths, axes = np.linalg.svd(inside @ field, full_matrices=False)
    planar = left[..., :2] * strengths[:, None, :2]
    filtered = inverse * planar
    gains, turns = np.linalg.eig(np.linalg.solve(filtered.mT @ filtered, planar.mT @ filtered))
    best = turns.real[np.arange(len(field)), :, gains.real.argmax(axis=1)][..., None]
    # The sign is arbitrary, so the direction's largest component is made positive.
    in_space = (axes[:, :2].mT @ best)[..., 0]
    best *= np.sign(in_space[np.arange(len(field)), np.abs(in_space).argmax(axis=1)])[:, None, None]

    weights = (filtered @ best)[..., 0]
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    received = np.square(weights @ (planar @ best)[..., 0].T)
    return Beamformer(weights @ inside, 1 - np.diag(received) / received.sum(axis=1))

"""Equal memory in each channel, by white noise of that channel's own share.

Noise of s times a channel's variance divides its lag-1 autocorrelation by 1 + s.
"""

import numpy as np

from numit.arrays import Array
from numit.controls.control import Change, Control, Side, Survey
from numit.controls.level import Trait, low_end
from numit.controls.noise import with_noise
from numit.var.autocovariance import autocorrelations

# Noise can only bring an autocorrelation towards zero, and near that it would drown the channel.
_LEAST_MEMORY = 0.1


def _survey(side: Side, _: Side | None) -> Survey:
    drawn, places = np.unique(side.regions, return_inverse=True)
    of_subsets = autocorrelations(side.model)[..., 1].ravel()
    memory = np.bincount(places.ravel(), of_subsets) / np.bincount(places.ravel())

    def change_to(level: Array) -> Change:
        target = np.where(level[:, 0] > _LEAST_MEMORY, level[:, 0], np.inf)
        shares = np.maximum(memory / target - 1, 0)[places].reshape(side.regions.shape)
        where = np.flatnonzero(shares.any(axis=1))
        return Change(where, {"shares": shares[where]})

    return Survey(Trait([side.channels[row] for row in drawn], memory[:, None]), change_to)


CHANNEL_NOISE = Control(
    "channel_noise",
    "noise in some channels",
    "adding white noise to each channel until its lag-1 autocorrelation was equal",
    _survey,
    low_end,
    lambda model, own: with_noise(model, own["shares"]),
)

"""One null ensemble, evaluated on a grid of TMI and shared by any number of observed systems.

Each null system's terms are smooth in the TMI, so a few dozen nodes and a cubic give the
ensemble at any TMI. Observed atoms are ranked in it at the two nearest steps of a much finer
ladder, as shares of their TMI, and the two ranks are interpolated.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from numit.arrays import Array
from numit.nulls.ranks import count_below, groups, yardsticks
from numit.pid.measure import Measure

LOWEST_TMI = 1e-4
_LADDER_STEP = 0.01  # in log TMI
_PARTS_KEPT = 400
_USUAL_TMIS = 1.5, 6.0


def grid(highest_tmi: float, measure: Measure) -> Array:
    """The nodes, in nats. They are sparse where the shares settle towards their limit at zero."""
    # A cubic is at its worst in its outer intervals, so one node lies below the range.
    nodes = [LOWEST_TMI / 2, *np.geomspace(LOWEST_TMI, 0.5, 11)]
    while nodes[-1] < highest_tmi:
        nodes.append(nodes[-1] + min(0.19 * nodes[-1], measure.widest_step))
    return np.array(nodes)


def usual_nodes(nodes: Array) -> list[int]:
    """Those that serve the TMIs of most recordings, and are worth evaluating ahead."""
    first, last = np.searchsorted(nodes, _USUAL_TMIS)
    return list(range(first - 2, last + 2))


class NullTable:
    """`terms_at_node` gives every null system's terms at one of the `nodes`."""

    def __init__(
        self, measure: Measure, nodes: Array, terms_at_node: Callable[[int], Array]
    ) -> None:
        self.measure, self.nodes, self.terms_at_node = measure, nodes, terms_at_node
        # A subject's conditions, plain and matched, meet much the same rungs.
        self._parts = lru_cache(_PARTS_KEPT // len(measure.result.names()))(self._parts_at)
        self._around = lru_cache(2)(self._four_nodes)

    def _four_nodes(self, first: int) -> Array:
        return np.array([self.terms_at_node(first + offset) for offset in range(4)])

    def _parts_at(self, tmi: float) -> list[Array]:
        return yardsticks(self.measure.combine(np.asarray(tmi), self.terms(tmi)), self.measure)

    def terms(self, tmi: float) -> Array:
        """A cubic through the four nearest nodes, for terms / TMI against √TMI."""
        first = int(np.clip(np.searchsorted(self.nodes, tmi) - 2, 0, len(self.nodes) - 4))
        roots, root = np.sqrt(self.nodes[first : first + 4]).tolist(), math.sqrt(tmi)
        weights = [
            tmi
            / own**2
            * math.prod((root - other) / (own - other) for other in roots if other != own)
            for own in roots
        ]
        return np.tensordot(weights, self._around(first), 1)

    def count_below(self, tmi: Array, parts: Array) -> Array:
        """As `ranks.count_below`, for systems of any TMIs within the grid."""
        position = np.log(tmi) / _LADDER_STEP
        rungs = np.concatenate([np.floor(position), np.floor(position) + 1])
        counts = np.zeros((3, *parts.shape))
        for rung, entries in groups(rungs):
            members = entries % len(tmi)
            level = np.exp(rung * _LADDER_STEP)
            null = self._parts(level)
            found = count_below(parts[:, members] * level / tmi[members], null, self.measure, level)
            counts[..., members] += (1 - np.abs(position[members] - rung)) * found
        return counts

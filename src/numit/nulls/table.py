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
from numit.nulls.ranks import choose_null_parts, count_below, group_positions
from numit.pid.measure import Measure

LOWEST_TMI = 1e-4
_LADDER_STEP = 0.01  # in log TMI
_PARTS_KEPT = 400
_USUAL_TMIS = 1.5, 6.0
_NODE_GROWTH = 0.19  # from one node to the next, as a share of the TMI


def place_nodes(highest_tmi: float, measure: Measure) -> Array:
    """Return the nodes, in nats. They are sparse near zero, where the shares settle."""
    # A cubic is at its worst in its outer intervals, so one node lies below the range.
    nodes = [LOWEST_TMI / 2, *np.geomspace(LOWEST_TMI, 0.5, 11)]
    while nodes[-1] < highest_tmi:
        nodes.append(nodes[-1] + min(_NODE_GROWTH * nodes[-1], measure.widest_step))
    return np.array(nodes)


def list_usual_nodes(nodes: Array) -> list[int]:
    """List the nodes that serve the TMIs of most recordings, and are worth evaluating ahead."""
    first, last = np.searchsorted(nodes, _USUAL_TMIS)
    return list(range(first - 2, last + 2))


class NullTable:
    """A null ensemble at any TMI within a grid.

    `terms_at_node` gives every null system's terms at one of the `nodes`.
    """

    def __init__(
        self, measure: Measure, nodes: Array, terms_at_node: Callable[[int], Array]
    ) -> None:
        self.measure = measure
        self.nodes = nodes
        self.terms_at_node = terms_at_node
        # A subject's conditions, plain and matched, meet much the same rungs.
        self._cached_parts = lru_cache(_PARTS_KEPT // len(measure.result.names()))(
            self._compute_parts
        )
        self._cached_four_nodes = lru_cache(2)(self._stack_four_nodes)

    def _stack_four_nodes(self, first: int) -> Array:
        return np.array([self.terms_at_node(first + offset) for offset in range(4)])

    def _compute_parts(self, tmi: float) -> list[Array]:
        """Return the null that each part is ranked in at this TMI."""
        parts = self.measure.combine(np.asarray(tmi), self.interpolate_terms(tmi))
        return choose_null_parts(parts, self.measure)

    def interpolate_terms(self, tmi: float) -> Array:
        """Interpolate terms / TMI against √TMI, by a cubic through the four nearest nodes."""
        first = int(np.clip(np.searchsorted(self.nodes, tmi) - 2, 0, len(self.nodes) - 4))
        node_roots = np.sqrt(self.nodes[first : first + 4]).tolist()
        root = math.sqrt(tmi)
        weights = []
        for node_root in node_roots:
            lagrange_weight = math.prod(
                (root - other) / (node_root - other) for other in node_roots if other != node_root
            )
            weights.append(tmi / node_root**2 * lagrange_weight)
        return np.tensordot(weights, self._cached_four_nodes(first), 1)

    def count_below(self, tmi: Array, parts: Array) -> Array:
        """Count as `ranks.count_below` does, for systems of any TMIs within the grid."""
        position = np.log(tmi) / _LADDER_STEP
        rungs = np.concatenate([np.floor(position), np.floor(position) + 1])
        counts = np.zeros((3, *parts.shape))
        for rung, entries in group_positions(rungs):
            members = entries % len(tmi)
            level = np.exp(rung * _LADDER_STEP)
            null = self._cached_parts(level)
            scaled_parts = parts[:, members] * level / tmi[members]
            rung_counts = count_below(scaled_parts, null, self.measure, level)
            counts[..., members] += (1 - np.abs(position[members] - rung)) * rung_counts
        return counts

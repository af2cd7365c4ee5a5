"""Peels a graph by components and priorities, down to the parts in which the rival wins the parity condition."""

from functools import cached_property

import numpy as np

from arena.compiled import run_loop
from arena.integers import Array, grouped
from certify.core.layers import Coins, Floors, Layer, Ranks, outcome_groups
from certify.core.product import Graph
from certify.search import traversal
from certify.search.paths import Digraph


class Peeler:
    """Builds layers, and tracks the edges that they leave live exactly as the core will."""

    def __init__(self, graph: Graph, rival: int, action: Array | None = None) -> None:
        self.graph, self.rival, self.action = graph, rival, action
        self.layers: list[Layer] = []
        self.live = np.arange(len(graph.tail))
        self.component = np.zeros(graph.size, dtype=np.int64)

    def drop(self, layer: Layer, dropped: Array) -> bool:
        """Add the layer if it drops any edge, and say whether it does."""
        if not dropped.any():
            return False
        if self.action is not None:
            dropped = np.isin(self.action[self.live], self.action[self.live[dropped]])
        self.layers.append(layer)
        self.live = self.live[~dropped]
        return True

    def settle(self) -> None:
        """Adds layers until every live edge lies within a component whose least priority is the rival's."""
        if not np.any(self.graph.priority % 2 == self.rival - 1):
            self._floors()
        while len(self.live):
            edges = Digraph.of(self.graph, self.live)
            self.component, rank = edges.components()
            split = self.drop(Ranks(rank), rank[edges.tail] > rank[edges.head])
            floored = self._floors()
            if not self._coins() and not floored and not (split and self.action is not None):
                return

    def _coins(self) -> bool:
        """Drops the nodes from which fair coins lead off the live edges sooner or later."""
        graph = self.graph
        if graph.outcome is None or not np.any(graph.outcome[self.live] >= 0):
            return False
        group, node = self._groups
        tail, head = graph.tail[self.live], graph.head[self.live]
        missing, value = np.bincount(group[self.live], minlength=len(node)), np.zeros(graph.size, dtype=np.int64)
        value[node[missing == 0]] = 1
        if not value[tail].any():
            return False
        marked, (start, order) = np.flatnonzero(value), grouped(head, graph.size)
        queue = np.append(marked, np.zeros(graph.size - len(marked), dtype=np.int64))
        run_loop(traversal.attract, start, group[self.live][order], node, missing, value, queue, len(marked))
        return self.drop(Coins(value), (value[tail] > 0) | (value[head] > 0))

    @cached_property
    def _groups(self) -> tuple[Array, Array]:
        assert self.graph.outcome is not None
        return outcome_groups(self.graph.tail, self.graph.outcome)

    def _floors(self) -> bool:
        tail = self.graph.tail[self.live]
        priority = self.graph.priority[tail]
        rivals = priority % 2 == self.rival - 1
        floor = np.full(self.graph.size, self.graph.priority.max() + 1, dtype=priority.dtype)
        np.minimum.at(floor, self.component[tail[rivals]], priority[rivals])
        floor = floor[self.component]
        return self.drop(Floors(floor), priority < floor[tail])

    def parts(self) -> list[Array]:
        """The live edges of each component."""
        owner = self.component[self.graph.tail[self.live]]
        order = np.argsort(owner, kind="stable")
        return np.split(self.live[order], np.flatnonzero(np.diff(owner[order])) + 1) if len(order) else []

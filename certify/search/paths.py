"""Paths, components and least levels in a part of a graph."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arena import efforts
from arena.compiled import run_loop
from arena.integers import Array, grouped, magnitude, widened
from certify.core.product import Graph
from certify.search import traversal


def _filled(size: int, value: int = 0) -> Array:
    return np.full(size, value, dtype=np.int64)


@dataclass(frozen=True)
class SearchTree:
    """Shortest paths from some sources."""

    order: Array  # the nodes reached, nearest first
    via: Array  # the edge into each node: -1 at a source, -2 where not reached
    tail: Array

    @property
    def reached(self) -> Array:
        return np.asarray(self.via > -2)

    def path_to(self, node: int) -> list[int]:
        edges: list[int] = []
        while self.via[node] >= 0:
            edges.append(int(self.via[node]))
            node = self.tail[edges[-1]]
        return edges[::-1]

    def nearest(self, wanted: Array) -> int:
        return int(self.order[np.argmax(wanted[self.order])])

    def traffic(self, demand: Array) -> Array:
        """How often each edge is used when demand[u] paths lead to each node u."""
        total, used = demand.copy(), _filled(len(self.tail))
        run_loop(traversal.subtree_sums, self.order, np.where(self.via >= 0, self.tail[self.via.clip(0)], -1), total)
        used[self.via[self.via >= 0]] = total[self.via >= 0]
        return used


@dataclass(frozen=True)
class Needs:
    """The least level of each node and the edge that demands it, or else a cycle of negative weight."""

    level: Array
    via: Array
    cycle: list[int]


class Digraph:
    """Nodes 0 to size − 1, with edge i from tail[i] to head[i]."""

    def __init__(self, size: int, tail: Array, head: Array) -> None:
        self.size, self.tail, self.head = size, tail, head

    @staticmethod
    def of(graph: Graph, edges: Array | slice = slice(None)) -> Digraph:
        return Digraph(graph.size, graph.tail[edges], graph.head[edges])

    @cached_property
    def _rows(self) -> tuple[Array, Array, Array]:
        start, order = grouped(self.tail, self.size)
        return start, order, self.head[order]

    @cached_property
    def reverse(self) -> Digraph:
        return Digraph(self.size, self.head, self.tail)

    def tree(self, sources: Sequence[int] | Array) -> SearchTree:
        start, order, head = self._rows
        via, queue = _filled(self.size, -2), _filled(self.size)
        via[sources] = -1
        first = np.flatnonzero(via == -1)
        queue[: len(first)] = first
        count = run_loop(traversal.breadth_first, start, head, via, queue, len(first))
        via[via >= 0] = order[via[via >= 0]]
        return SearchTree(queue[:count], via, self.tail)

    def cycle_through(self, node: int) -> list[int]:
        """A shortest cycle through the node, or no edges if there is none."""
        tree = self.tree([node])
        closing = np.flatnonzero((self.head == node) & tree.reached[self.tail])
        if not len(closing):
            return []
        edge_from = _filled(self.size, -1)
        edge_from[self.tail[closing]] = closing
        last = tree.nearest(edge_from >= 0)
        return [*tree.path_to(last), int(edge_from[last])]

    def components(self) -> tuple[Array, Array]:
        """Each node's strongly connected component, and a small rank that falls on every edge between two."""
        start, _, head = self._rows
        component, rank = _filled(self.size, -1), _filled(self.size)
        work = _filled(self.size), _filled(self.size), _filled(2 * self.size)
        run_loop(traversal.tarjan, start, head, component, rank, *work)
        return component, rank

    @cached_property
    def _heads_first(self) -> Array:
        """The nodes, those furthest from node 0 first. A need then travels back along a long path in one pass."""
        if self.size <= efforts.UNORDERED_NODES:
            return np.arange(self.size)
        tree = self.tree([0])
        return np.append(tree.order[::-1], np.flatnonzero(~tree.reached))

    def levels(self, weight: Array) -> Needs:
        start, order, tail = self.reverse._rows
        weight = widened(weight[order], 4 * magnitude(weight) * (self.size + len(tail)))
        level, via = np.zeros(self.size, dtype=weight.dtype), _filled(self.size, -1)
        work = _filled(self.size, -1), np.append(self._heads_first, _filled(self.size)), _filled(self.size)
        node = run_loop(traversal.bellman_ford, start, tail, weight, level, via, *work)
        via[via >= 0] = order[via[via >= 0]]
        cycle: list[int] = []
        while node >= 0:
            cycle.append(int(via[self.head[cycle[-1]] if cycle else node]))
            if self.head[cycle[-1]] == node:
                break
        return Needs(level, via, cycle)


def rotated(graph: Graph | Digraph, cycle: Sequence[int], node: int) -> list[int]:
    """The same closed walk, begun at one of its nodes."""
    at = graph.tail[list(cycle)].tolist().index(node)
    return [*cycle[at:], *cycle[:at]]

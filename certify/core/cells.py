"""The cells of an invariant, and the graph of the steps among them. Both players' proofs on exact sets use this.

An invariant has a tree for each place, with the leaf 1 where it holds and 0 elsewhere. A cell is a leaf 1: a place and
a box of levels. In a dimension without a cap, a box that reaches the top goes on for ever.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arena.integers import Array, exact, magnitude, widened
from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.product import Graph
from certify.core.prover import Obligation, ours, require
from certify.core.splits import Forest, Splits


class Steps(NamedTuple):
    """The steps that leave cells, one in each row. The last six fields have a column for each dimension."""

    cell: Array
    edge: Array
    place: Array  # the place that the step leads to
    low: Array  # from `low` to `high`: the levels at which the step is taken
    high: Array
    least: Array  # from `least` to `most`: the amounts that the step may add
    most: Array
    lowest: Array  # from `lowest` to `highest`: the levels after the step, before any cap applies
    highest: Array


class Links(NamedTuple):
    """The links from steps to cells: a row for each step and each cell in which that step may end."""

    step: Array
    head: Array  # the cell, or -1 for levels at which the invariant does not hold


class Cells:
    def __init__(self, game: Prepared, invariant: Sequence[Splits]) -> None:
        count = len(game.dimensions)
        self.game, self._forest = game, Forest(invariant, count)
        require(all(type(entry) is not AtLeast for tree in invariant for entry in tree), "shape")
        self.unbounded = np.array([cap is None for cap in game.caps], dtype=bool)
        beyond = magnitude(self._forest.value) + 2 * magnitude(game.highest) + 2 * magnitude(game.weight) + 1
        tops = [beyond if cap is None else cap for cap in game.caps]
        self.top = widened(exact(tops), 4 * (beyond + max([*tops, *game.errors], default=0)))
        whole = np.tile(self.top, (len(invariant), 1))
        leaves = self._forest.met(np.arange(len(invariant)), np.zeros_like(whole), whole)
        holds = self._forest.value[leaves.entry] == 1
        self.place, self.entry, self.low, self.high = (column[holds] for column in leaves)
        self._number = np.full(len(self._forest.value), -1)
        self._number[self.entry] = np.arange(len(self.entry))

    def holding(self, place: Array, low: Array, high: Array) -> Links:
        """The cells that each box meets at its place. Only the part of a box between 0 and the top counts."""
        low, high = np.maximum(low, 0).astype(self.top.dtype), np.minimum(high, self.top).astype(self.top.dtype)
        inside = np.flatnonzero(np.all(low <= high, axis=1))
        met = self._forest.met(place[inside], low[inside], high[inside])
        return Links(inside[met.box], self._number[met.entry])

    def links(self, steps: Steps) -> Links:
        """The cells in which each step may end. Levels that ran out or overflowed end the play, and get no link."""
        spills = np.array([d not in self.game.claim.overflows for d in range(len(self.top))], dtype=bool)
        lowest = np.where(spills | self.unbounded, np.minimum(steps.lowest, self.top), steps.lowest)
        highest = np.where(self.unbounded & (steps.high == self.top), self.top, steps.highest)
        return self.holding(steps.place, lowest, highest)

    def graph(self, priority: Array, roots: Array, steps: Steps, links: Links) -> Graph:
        """The graph of the cells and their links, for the layers to peel.

        Each dimension gives a link two weights: upper bounds on how much the level rises, and on how much the room
        does. The room is the distance to the cap. Both quantities stay at 0 or more, so layers may drain them.
        """
        step, head = links
        low, high, least, most = steps.low[step], steps.high[step], steps.least[step], steps.most[step]
        is_full = self.high[head] == self.top
        rise = np.where(is_full & self.unbounded, most, np.minimum(most, self.high[head] - low))
        overflows = np.array([d in self.game.claim.overflows for d in range(len(self.top))], dtype=bool)
        gain = np.where(is_full & ~overflows, np.minimum(least, self.top - high), least)
        gain = np.where(self.unbounded, least * overflows, np.maximum(gain, self.low[head] - high))
        endless = self.game.endless(steps.edge[step])
        marks = None if endless is None else np.hstack([endless, np.zeros_like(endless)])
        return Graph(priority, roots, steps.cell[step], head, exact(np.hstack([rise, -gain])), endless=marks)

    def landing(self, steps: Steps, links: Links) -> Iterator[Obligation]:
        """The obligations that every step ends inside the invariant.

        Python finds the cells that a step meets, and Z3 confirms that they cover both ends of each level.
        """
        yield ours("inductive", np.all(links.head >= 0))
        linked, first = np.unique(links.step, return_index=True)
        for d, top in enumerate(self.top.tolist() if len(linked) else ()):
            lowest, highest, edge = steps.lowest[linked, d], steps.highest[linked, d], steps.edge[linked]
            floor = np.minimum.reduceat(self.low[links.head, d], first)
            ceiling = np.maximum.reduceat(self.high[links.head, d], first)
            yield tightest("inductive", "(>= (+ {} spare) {})", edge, np.maximum(lowest, 0), floor)
            under = ceiling < top
            yield tightest("inductive", "(>= {} (- {} spare))", edge[under], ceiling[under], highest[under])


def tightest(name: str, template: str, group: Array, larger: Array, smaller: Array) -> Obligation:
    """An obligation that one column is at least the other. In each group, the row with least slack implies the rest."""
    order = np.argsort(larger - smaller, kind="stable")
    rows = order[np.unique(group[order], return_index=True)[1]]
    return Obligation(name, template, [exact(larger[rows]), exact(smaller[rows])])

"""A table of rules bound to one game and its caps: for each state, cases in order, each a box of levels and an edge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arena.integers import Array, Vector, exact
from arena.machine import Memory

NO_ROW = -1  # the `row` of a case that no written row gives, such as the one that takes a state's only edge


class AtLeast(NamedTuple):
    """The condition factors · levels ≥ bound, with a factor for every dimension of the game."""

    factors: Vector
    bound: int


@dataclass(frozen=True, eq=False)
class Rules:
    """The controller takes the first case of its node whose box holds the levels. Without one it has no move.

    A node is state * size + memory. Memory starts at 0, and only a case changes it. Levels are those on arriving.
    """

    tested: Vector  # the dimensions that cases look at, ascending; each has a cap
    node: Array  # the node of each case, ascending
    low: Array  # a row for each case, and a column for each tested dimension
    high: Array  # inclusive, and at most the cap
    edge: Array
    then: Array  # the memory afterwards
    row: Array  # the number of the written row that the case comes from
    size: int = 1
    labels: Sequence[Memory] = ()  # what the user calls each memory value, if not its number
    excuses: Mapping[int, Sequence[tuple[Vector, Vector, str]]] = field(default_factory=dict)  # node -> why no move
    linear: Mapping[int, Sequence[AtLeast]] = field(default_factory=dict)  # case -> conditions beside its box

    @cached_property
    def _spans(self) -> dict[int, range]:
        nodes, first, count = (part.tolist() for part in np.unique(self.node, return_index=True, return_counts=True))
        return {node: range(at, at + many) for node, at, many in zip(nodes, first, count, strict=True)}

    def cases(self, node: int) -> range:
        return self._spans.get(node, range(0))

    def boxes(self, caps: Vector) -> tuple[Array, Array]:
        """`low` and `high` with a column for every dimension. One that is not tested runs from 0 to its cap."""
        high = np.tile(exact(caps), (len(self.node), 1))
        low = np.zeros_like(high)
        low[:, list(self.tested)], high[:, list(self.tested)] = self.low, self.high
        return low, high

    def meets_linear(self, case: int, levels: Vector) -> bool:
        """Whether a case's conditions beside its box hold at these levels of the tested dimensions."""
        return all(
            sum(factors[d] * level for d, level in zip(self.tested, levels, strict=True)) >= bound
            for factors, bound in self.linear.get(case, ())
        )

    def label(self, memory: int) -> Memory:
        return self.labels[memory] if self.labels else memory

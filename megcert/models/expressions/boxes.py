"""Sets of values of some unknowns, at many points at once. A point is one value for each of the other inputs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError
from arena.integers import Array, exact, spans
from arena.rules import AtLeast


class Boxes(NamedTuple):
    """A union of boxes, which may overlap. No box has a low end above its high end."""

    point: Array  # the point of each box
    low: Array  # a row for each box, and a column for each unknown
    high: Array  # inclusive
    linear: Array  # for each box, the index in `Inequalities.kept` of its conditions on several unknowns; 0 for none

    @staticmethod
    def whole(points: int, lows: Sequence[int], highs: Sequence[int]) -> "Boxes":
        low, high = (np.broadcast_to(ends, (points, len(lows))) for ends in exact([lows, highs]))
        return Boxes(np.arange(points), low, high, np.zeros(points, dtype=np.int64))

    @property
    def size(self) -> int:
        return len(self.point)

    def at(self, chosen: Array) -> "Boxes":
        """A copy of the boxes with these indices."""
        return Boxes(self.point[chosen], self.low[chosen], self.high[chosen], self.linear[chosen])

    def within(self, unknown: int, first: Array, last: Array, start: Array) -> "Boxes":
        """The boxes, cut to the disjoint ascending runs from first[i] to last[i].

        For each box, the unknown's value v lies at that box's `start` + v among the runs.
        """
        begin = np.searchsorted(last, start + self.low[:, unknown].astype(np.int64))
        count = np.searchsorted(first, start + self.high[:, unknown].astype(np.int64), side="right") - begin
        require_few(int(count.sum()))
        box, run = spans(begin, count)
        cut = self.at(box)
        cut.low[:, unknown] = np.maximum(cut.low[:, unknown], first[run] - start[box])
        cut.high[:, unknown] = np.minimum(cut.high[:, unknown], last[run] - start[box])
        return cut


def united(parts: Sequence[Boxes]) -> Boxes:
    return parts[0] if len(parts) == 1 else Boxes(*map(np.concatenate, zip(*parts, strict=True)))


def require_few(boxes: int) -> None:
    if boxes > limits.RULE_CASES:
        cause = f"written out for each state, the condition has more than {limits.RULE_CASES:,} cases"
        raise InputError(cause, "simplify it, or write it for fewer states")


class Inequalities:
    """Cuts boxes by linear inequalities, and keeps those that no box can express."""

    def __init__(self) -> None:
        self.kept: list[tuple[AtLeast, ...]] = [()]

    def cut(self, boxes: Boxes, factors: Sequence[Array], bound: Array) -> Boxes:
        """The part of each box where factors · unknowns ≥ bound. Each box has its own factors and bound."""
        used = sum((factor != 0).astype(np.int64) for factor in factors)
        stays = np.asarray((used > 0) | (bound <= 0), dtype=bool)
        low, high, linear = boxes.low.copy(), boxes.high.copy(), boxes.linear.copy()
        for unknown, factor in enumerate(factors):
            if len(at := np.flatnonzero((used == 1) & (factor > 0))):
                least = np.maximum(low[at, unknown], -(-bound[at] // factor[at]))
                low[at, unknown] = np.minimum(least, high[at, unknown] + 1)
            if len(at := np.flatnonzero((used == 1) & (factor < 0))):
                most = np.minimum(high[at, unknown], bound[at] // factor[at])
                high[at, unknown] = np.maximum(most, low[at, unknown] - 1)
            stays &= low[:, unknown] <= high[:, unknown]
        if len(at := np.flatnonzero(used > 1)):
            columns = (np.column_stack(factors)[at], bound[at], low[at], high[at], linear[at])
            linear[at] = list(map(self._added, *(column.tolist() for column in columns)))
            stays &= linear >= 0
        return Boxes(boxes.point, low, high, linear).at(np.flatnonzero(stays))

    def _added(self, factors: list[int], bound: int, low: list[int], high: list[int], before: int) -> int:
        """The index in `kept` of a box's inequalities with one more added, or -1 if that one fails all over the box."""
        ends = [sorted((factor * a, factor * b)) for factor, a, b in zip(factors, low, high, strict=True)]
        least, most = map(sum, zip(*ends, strict=True))
        if least >= bound or most < bound:
            return before if least >= bound else -1
        common = math.gcd(*factors)
        lowest_terms = AtLeast(tuple(factor // common for factor in factors), -(-bound // common))
        self.kept.append((*self.kept[before], lowest_terms))
        return len(self.kept) - 1

"""Computes with all the levels of a region at once.

A region has an axis for each dimension of the game, and the axis `VARIABLES` for the states at which the call is made.
A call is run on a whole region. Wherever it needs one value and the region has several, it raises `Split`, and is run
anew on each part. So a run that ends has taken the same path, to the same result, at every point of its region.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from arena import efforts
from arena.integers import WORD, Array, Vector, exact
from arena.rules import AtLeast

VARIABLES = -1  # the last axis; its members number the combinations of the variables that the function takes
Members = range | Array  # of one axis, ascending
Value = Any  # an int, a float, a `Varying` or a `Linear`


@dataclass(frozen=True, eq=False)
class Region:
    axes: tuple[Members, ...]
    conditions: tuple[AtLeast, ...] = ()  # on several levels at once

    def narrowed(self, axis: int, members: Members) -> Region:
        axes = list(self.axes)
        axes[axis] = members
        return Region(tuple(axes), self.conditions)

    def points(self, axis: int) -> Array:
        members = self.axes[axis]
        if not isinstance(members, range):
            return members
        return np.arange(members.start, members.stop) if members.stop < WORD else exact(list(members))

    def level(self, axis: int) -> Value:
        members = self.axes[axis]
        form = Linear(self, tuple(int(d == axis) for d in range(len(self.axes) - 1)), 0)
        if isinstance(members, range) and members.stop - members.start > efforts.LEVELS_AT_ONCE:
            return varying(axis, exact([members[0], members[-1]]), True, form)
        return varying(axis, self.points(axis), False, form)


class Linear(NamedTuple):
    """The integer factors · levels + offset."""

    region: Region
    factors: Vector
    offset: int

    def _ends(self) -> Iterator[tuple[int, int]]:
        for factor, members in zip(self.factors, self.region.axes, strict=False):
            yield factor * int(members[0]), factor * int(members[-1])

    @property
    def low(self) -> int:
        """This and `high` enclose its values. They take no account of the region's conditions."""
        return self.offset + sum(map(min, self._ends()))

    @property
    def high(self) -> int:
        return self.offset + sum(map(max, self._ends()))

    def times(self, number: int) -> Linear:
        return Linear(self.region, tuple(factor * number for factor in self.factors), self.offset * number)

    def plus(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return self._replace(offset=self.offset + other)
        return Linear(self.region, tuple(map(int.__add__, self.factors, other.factors)), self.offset + other.offset)

    def is_at_least(self, bound: int) -> bool:
        if self.low >= bound or self.high < bound:
            return self.low >= bound
        asked = AtLeast(self.factors, bound - self.offset)
        for answer, condition in ((True, asked), (False, opposite(asked))):
            if any(implies(known, condition) for known in self.region.conditions):
                return answer
        raise Split(condition=asked)


def opposite(condition: AtLeast) -> AtLeast:
    return AtLeast(tuple(-factor for factor in condition.factors), 1 - condition.bound)


def implies(known: AtLeast, condition: AtLeast) -> bool:
    return known.factors == condition.factors and known.bound >= condition.bound


class Varying(NamedTuple):
    """A number that depends on one axis, with its value at each member.

    On a long axis it has only the values at the two ends, and is known to move one way between them.
    """

    axis: int
    values: Array
    low: Any  # the least value and the greatest; both are NaN if one value is
    high: Any
    has_only_ends: bool
    form: Linear | None  # the same number, if it is linear in the level


def varying(axis: int, values: Array, has_only_ends: bool = False, form: Linear | None = None) -> Value:
    """A plain number if all values are equal. The sign of a zero is lost, which no supported operation can tell."""
    number = float if values.dtype.kind == "f" else int
    low, high = number(values.min()), number(values.max())
    if low == high:
        return low
    if number is int:
        values = values.astype(np.int64 if max(-low, high) < WORD else object, copy=False)
    return Varying(axis, values, low, high, has_only_ends, form)


class Split(Exception):
    """Cuts a region: by a condition, by `keys` for the members of an axis, or an axis in halves."""

    def __init__(self, axis: int = 0, keys: Array | None = None, condition: AtLeast | None = None) -> None:
        super().__init__()
        self.axis, self.keys, self.condition = axis, keys, condition

    def parts(self, region: Region) -> list[Region]:
        if self.condition:
            sides = self.condition, opposite(self.condition)
            kept = ([known for known in region.conditions if not implies(side, known)] for side in sides)
            return [replace(region, conditions=(*rest, side)) for rest, side in zip(kept, sides, strict=True)]
        members = region.axes[self.axis]
        if self.keys is None:
            half = ((members.stop - members.start) if isinstance(members, range) else len(members)) // 2
            return [region.narrowed(self.axis, part) for part in (members[:half], members[half:])]
        order = np.argsort(self.keys, kind="stable")
        groups = np.split(region.points(self.axis)[order], np.flatnonzero(np.diff(self.keys[order])) + 1)
        return [region.narrowed(self.axis, group) for group in groups]


def settled(value: Value) -> Any:
    """The one value that it has in the region. It raises `Split` if there may be several."""
    if type(value) is Linear:
        if value.low == value.high:
            return value.low
        axes = value.region.axes
        spans = {axis: axes[axis][-1] - axes[axis][0] for axis, factor in enumerate(value.factors) if factor}
        return settled(value.region.level(min(filter(spans.get, spans), key=spans.__getitem__)))
    if type(value) is not Varying:
        return value
    if value.has_only_ends:
        raise Split(value.axis)
    if type(value.low) is int and value.high - value.low == 1:
        raise Split(value.axis, (value.values == value.high).view(np.int8))
    distinct, keys = np.unique(value.values, return_inverse=True)
    if len(distinct) == 1:  # all are NaN
        return value.low
    raise Split(value.axis, keys)

"""How low a level can fall. It is quick to show that a floor holds, and often slow to find a play that breaks one."""

from itertools import chain

from arena.integers import Vector
from arena.pieces import union
from arena.turns import result_of
from certify.search.rules.closure import Closure
from certify.search.rules.space import Space


def floor_on(d: int, level: int, count: int) -> Vector:
    return tuple(level * (other == d) for other in range(count))


def likely_lowest(space: Space, d: int, low: int, high: int, allowed: int) -> int:
    """The greatest floor from `low` to `high` that a backward search shows to hold with this effort."""
    doomed = space.failing
    while low < high:
        floor = (low + high + 1) // 2
        floored = space.with_floors(floor_on(d, floor, len(space.tops)))
        closure = Closure(floored, list(map(union, floored.failing, doomed)))
        if result_of(chain(closure.sweep(), [closure]), allowed) and closure.root is None:
            low, doomed = floor, closure.sets
        else:
            high = floor - 1
    return low

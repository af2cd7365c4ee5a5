"""How low a level can fall. It is quick to show that a floor holds, and often slow to find a play that breaks one."""

from dataclasses import replace
from itertools import chain

from arena import efforts
from arena.integers import Vector
from arena.pieces import union
from arena.play import Play, Walk
from arena.scheduling import result_of
from certify.search.rules.closure import Closure
from certify.search.rules.plays import begun, picks_along, stretch_of
from certify.search.rules.space import Space
from certify.search.rules.swarm import Swarm


def floor_on(d: int, level: int, count: int) -> Vector:
    return tuple(level * (other == d) for other in range(count))


def likely_lowest(space: Space, d: int, low: int, high: int, allowed: int) -> int:
    """The greatest floor from `low` to `high` that a backward search shows to hold with this effort.

    A play is known to fall to `high`, and often none falls lower, so that floor is tried first. A floor that fails uses
    up all the effort, and one that holds only a part, so the other tries lean towards `low`.
    """
    doomed, floor = space.failing, high
    while low < high:
        floored = space.with_floors(floor_on(d, floor, len(space.tops)))
        closure = Closure(floored, list(map(union, floored.failing, doomed)))
        if result_of(chain(closure.sweep(), [closure]), allowed) and closure.root is None:
            low, doomed = floor, closure.sets
        else:
            high = floor - 1
        floor = low + (high - low + 2) // 3
    return low


def low_plays(space: Space) -> dict[int, Play]:
    """For each dimension, the play on which it falls lowest among a sample. No play of the space may fail."""
    swarm, least = Swarm(space, 0), dict[int, tuple[int, int, int]]()
    for step in range(efforts.SAMPLED_STEPS):
        layer = swarm.layers[-1]
        for d, column in zip(space.order, layer.levels.T, strict=True):
            found = int(column.min()), step, int(column.argmin())
            least[d] = min(least.get(d, found), found)
        if (
            step > 2 * max(at for _, at, _ in least.values()) + 100
            or len(layer.place) * step > efforts.SAMPLED_POSITIONS
        ):
            break
        swarm.advance(list(zip(layer.place.tolist(), map(tuple, layer.levels.tolist()), strict=True)))
    plays = {}
    for d, (_, step, row) in least.items():
        root, first, path = swarm.way(row, step)
        walk = Walk(stretch_of(list(picks_along(space, first, path))))
        plays[d] = replace(begun(space, root, first, "lowest", walk), dimension=d)
    return plays

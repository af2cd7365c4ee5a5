"""The positions that plays reach, exactly or within a box for each move. Either shows safety if it meets no failure."""

from collections import defaultdict
from collections.abc import Iterator

from arena import efforts
from arena.integers import Vector
from arena.pieces import Box, Pieces, hull_of, meet, shifted, union, without
from arena.scheduling import Search
from certify.search.rules.closure import Effort, Path, lowest
from certify.search.rules.space import Space

_PLACE_MOVES = 2  # what visiting a place costs, in moves


class Forward:
    """Breadth first, so the first failure is met on a shortest play. It suits a controller that reaches few levels."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.sets: list[Pieces] = [False] * len(space.moves)
        self._layers = [dict.fromkeys(space.roots, space.start)]  # the positions that each step is the first to reach
        self.failed: int | None = None  # a place at which the last layer can fail

    def run(self) -> Iterator[int]:
        space, sets, effort = self.space, self.sets, Effort()
        while layer := self._layers[-1]:
            for place, levels in layer.items():
                sets[place] = union(sets[place], levels)
                if meet(levels, space.failing[place]) is not False:
                    self.failed = place
                    return
            reached = ((place, without(levels, sets[place])) for place, levels in successors(space, layer).items())
            self._layers.append({place: levels for place, levels in reached if levels is not False})
            yield effort.spent(sum(len(space.moves[place]) + _PLACE_MOVES for place in layer))
            effort.resume()

    def way(self) -> tuple[int, Vector, Path]:
        """A root, levels there, and the moves to the failure."""
        space, place, depth = self.space, self.failed or 0, len(self.space.tops)
        levels = lowest(space, meet(self._layers[-1][place], space.failing[place]), depth)
        path: Path = []
        for layer in reversed(self._layers[:-1]):
            end = space.box([0 if more else level for level, more in zip(levels, space.monotone, strict=True)], levels)
            befores = (
                (move, meet(shifted(end, move.backwards), move.guard))
                for move in space.incoming[place]
                if move.tail in layer
            )
            move, before = next(
                (move, met) for move, each in befores if (met := meet(each, layer[move.tail])) is not False
            )
            path.append((move, levels))
            place, levels = move.tail, lowest(space, before, depth)
        return place, levels, path[::-1]


def successors(space: Space, layer: dict[int, Pieces]) -> dict[int, Pieces]:
    following: dict[int, Pieces] = defaultdict(bool)
    for place, levels in layer.items():
        for move in space.moves[place]:
            if (after := shifted(meet(levels, move.guard), move.forwards)) is not False:
                following[move.head] = union(following[move.head], after)
    return following


def hulls(space: Space) -> Search[list[Pieces]]:
    """Sets that no step leaves, except by failing. The work does not grow with the caps."""
    boxes: dict[tuple[int, int], tuple[Box, int]] = {}  # of each place's moves, with how often each has grown
    sets: list[Pieces] = [False] * len(space.moves)
    arriving, effort = dict.fromkeys(space.roots, space.start), Effort()
    while arriving:
        grown = {}
        for place, levels in arriving.items():
            before = sets[place]
            for at, guard in enumerate([*(move.guard for move in space.moves[place]), space.stuck[place]]):
                if (new := without(meet(levels, guard), before)) is not False:
                    boxes[place, at] = _widened(space, boxes.get((place, at)), hull_of(new, space.tops))
                    sets[place] = union(sets[place], meet(space.box(*boxes[place, at][0]), guard))
            if sets[place] is not before:
                grown[place] = sets[place]
        yield effort.spent(10 * len(arriving))
        effort.resume()
        arriving = successors(space, grown)
    yield sets


def _widened(space: Space, grown: tuple[Box, int] | None, new: Box) -> tuple[Box, int]:
    """A side that keeps growing jumps to the end of its level."""
    if grown is None:
        return new, 0
    known, growths = grown
    jumps = growths >= efforts.HULL_GROWTHS
    low = tuple(old if old <= level else 0 if jumps else level for old, level in zip(known[0], new[0], strict=True))
    sides = zip(known[1], new[1], space.tops, strict=True)
    return (low, tuple(old if old >= level else top if jumps else level for old, level, top in sides)), growths + 1

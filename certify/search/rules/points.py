"""Lists the positions that plays reach, one at a time. It suits a controller with few plays, however long they are."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from operator import add, itemgetter

from arena import efforts
from arena.integers import Vector
from arena.pieces import Pieces, hull_of, leaf_at, of_slabs, union
from arena.scheduling import Search
from certify.search.rules.space import Space

_POSITION_EFFORT = 40  # far below the true cost, since no other search is quick on one long play
_DEAREST = 80  # a step that reaches several positions is charged that many times over, up to this many


def reached_points(space: Space) -> Search[list[Pieces]]:
    """Sets that hold exactly what plays reach. Ends without them if a play can fail, or the opponent picks amounts."""
    low, high = hull_of(space.start, space.tops)
    ends = [(low, high), *((move.low, move.high) for moves in space.moves for move in moves)]
    if any(a != b and not more for pair in ends for a, b, more in zip(*pair, space.monotone, strict=True)):
        return
    seen = {(root, low) for root in space.roots}
    layer, failing, tops = sorted(seen), space.failing, space.tops
    while layer:
        following = []
        for place, levels in layer:
            if leaf_at(failing[place], levels):
                return
            for move in space.moves[place]:
                if leaf_at(move.guard, levels):
                    position = move.head, tuple(map(min, map(add, levels, move.low), tops))
                    if position not in seen:
                        seen.add(position)
                        following.append(position)
        if len(seen) > efforts.LISTED_POSITIONS:
            return
        yield _POSITION_EFFORT * len(layer) * min(len(layer), _DEAREST)
        layer = following
    by_place = defaultdict(list)
    for place, levels in seen:
        by_place[place].append(levels)
    yield [_set_of(space, sorted(by_place[place]), 0) for place in range(len(space.moves))]


def _set_of(space: Space, points: Sequence[Vector], depth: int) -> Pieces:
    """The set of these sorted points, from this depth on. Where more is never worse, it holds all higher levels too."""
    if not points or depth == len(space.tops):
        return bool(points)
    slabs: dict[int, Pieces] = {0: False}
    lower: Pieces = False
    for level, alike in groupby(points, itemgetter(depth)):
        slabs[level] = union(lower, _set_of(space, list(alike), depth + 1))
        if space.monotone[depth]:
            lower = slabs[level]
        elif level < space.tops[depth]:
            slabs[level + 1] = False
    return of_slabs(list(slabs), list(slabs.values()))

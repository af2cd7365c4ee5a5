"""Shortens a play that fails, by asking whether one fails within fewer moves."""

from collections.abc import Iterator, Sequence
from functools import reduce

from arena.integers import Vector
from arena.pieces import Pieces, leaf_at, meet, shifted, union
from certify.search.rules.closure import Effort, Path, image, lowest
from certify.search.rules.space import Space

Way = tuple[int, Vector, Path]  # a root, the levels there, and the moves to a position that can fail at once


def shorter_ways(space: Space, doomed_within: Sequence[Pieces] | None, moves: int) -> Iterator[int | Way]:
    """Yields efforts, and ever shorter ways than one of so many moves. The last is a shortest one."""
    layers = [set(space.roots)]  # the places that each number of moves can lead to
    too_few, saving = -1, 1
    while too_few + 1 < moves:
        # A way is usually either far too long or nearly shortest, so both ends are tried before the middle.
        is_short = 8 * too_few < moves
        most = min(2 * too_few + 34, moves - 1) if is_short else max(moves - saving, (too_few + moves) // 2)
        saving *= 1 if is_short else 2
        while len(layers) <= most:
            layers.append({move.head for place in layers[-1] for move in space.moves[place]})
            yield 10 * len(layers[-1])
        doomed: list[dict[int, Pieces]] = [{}]  # from the last move backwards: the levels that can fail in time
        effort = Effort()
        for places in reversed(layers[: most + 1]):
            doomed.append({place: _failing(space, place, doomed[-1], doomed_within) for place in places})
            yield effort.spent(2 * len(places))
            effort.resume()
        if way := _way(space, doomed[::-1]):
            moves = len(way[2])
            yield way
        else:
            too_few = most


def _failing(space: Space, place: int, later: dict[int, Pieces], within: Sequence[Pieces] | None) -> Pieces:
    befores = (meet(shifted(later.get(move.head, False), move.backwards), move.guard) for move in space.moves[place])
    levels = reduce(union, befores, space.failing[place])
    return levels if within is None else meet(levels, within[place])


def _way(space: Space, doomed: list[dict[int, Pieces]]) -> Way | None:
    root = next((root for root in space.roots if meet(doomed[0][root], space.start) is not False), None)
    if root is None:
        return None
    place, path = root, Path()
    first = levels = lowest(space, meet(doomed[0][root], space.start), len(space.tops))
    for later in doomed[1:]:
        if leaf_at(space.failing[place], levels):
            break
        ends = (
            (move, meet(image(space, move, levels), later[move.head]))
            for move in space.moves[place]
            if leaf_at(move.guard, levels)
        )
        move, end = next((move, end) for move, end in ends if end is not False)
        place, levels = move.head, lowest(space, end, len(levels))
        path.append((move, levels))
    return root, first, path

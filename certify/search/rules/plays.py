"""Turns a way through the sets into a play, with the amounts and the readings that the opponent picks on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import add, sub

from arena.errors import Fault
from arena.integers import Vector
from arena.pieces import Pieces, boxes_of, leaf_at, meet
from arena.play import Play, Stretch, Walk
from certify.search.rules.closure import Path
from certify.search.rules.space import Move, Space

Pick = tuple[int, Vector, Vector]  # an edge, its extra amounts and the sensor's errors, in the game's order


def misreading(space: Space, readings: Pieces, levels: Vector) -> Vector:
    """The least errors with which the levels are read as one of these readings."""
    read = levels[: space.tested]
    if leaf_at(readings, read):
        return space.in_game_order(())
    near = meet(readings, space.box(list(map(sub, read, space.errors)), list(map(add, read, space.errors))))
    boxes = boxes_of(near, space.tops[: space.tested])
    offsets = (tuple(min(max(x, a), b) - x for x, a, b in zip(read, *box, strict=True)) for box in boxes)
    return space.in_game_order(min(offsets, key=lambda offset: sum(map(abs, offset))))


def pick_of(space: Space, move: Move, levels: Vector, after: Vector) -> Pick:
    """Where more is never worse, the amount is the least."""
    sides = zip(levels, after, move.low, space.monotone, strict=False)
    extra = space.in_game_order([0 if more else max(0, end - level - least) for level, end, least, more in sides])
    return move.edge, extra, misreading(space, move.readings, levels)


def picks_along(space: Space, levels: Vector, path: Path) -> Iterator[Pick]:
    for move, after in path:
        yield pick_of(space, move, levels, after)
        levels = after


def stretch_of(picks: Sequence[Pick], repeat: int = 1) -> tuple[Stretch, ...]:
    if not picks:
        return ()
    edges, extras, errors = zip(*picks, strict=True)
    return (Stretch(edges, repeat, extras=extras * any(map(any, extras)), errors=errors * any(map(any, errors))),)


def begun(space: Space, root: int, levels: Vector, reason: str, walk: Walk) -> Play:
    """The play from these levels at a root. Dimensions that they leave out start with their least credit."""
    game, picked = space.game, dict(zip(space.order, levels, strict=False))
    start = tuple(credit if credit is None else max(credit, picked.get(d, 0)) for d, credit in enumerate(game.credit))
    return Play(reason, int(space.places.state[root]), walk, levels=game.claim.credit_up_to and start)


def failing_play(space: Space, root: int, first: Vector, path: Path) -> Play:
    """For a path that ends where the play can fail at once."""
    place, levels = (path[-1][0].head, path[-1][1]) if path else (root, first)
    return ending(
        space, begun(space, root, first, "", Walk(stretch_of(list(picks_along(space, first, path))))), place, levels
    )


def ending(space: Space, play: Play, place: int, levels: Vector) -> Play:
    """The play with its failure, once it has come to a position from which it can fail at once."""
    if leaf_at(space.stuck[place], levels):
        places = space.places
        wanted = (False,) * int(places.first_move[place + 1] - places.first_move[place]) + (True,)
        error = misreading(space, space.firing(int(places.tree[place]), wanted)[0], levels)
        return replace(play, reason="move", last_error=error * any(error))
    for move in space.moves[place]:
        for at, (low, level, high) in enumerate(
            zip(space.safe_box(move)[0], levels, space.safe_box(move)[1], strict=True)
        ):
            if leaf_at(move.guard, levels) and not low <= level <= high:
                extra = [move.high[at] - move.low[at] if other == at and level >= low else 0 for other in range(at + 1)]
                last = move.edge, space.in_game_order(extra), misreading(space, move.readings, levels)
                walk = Walk(joined([*play.walk.prefix, *stretch_of([last])]))
                return replace(
                    play, reason="energy" if level < low else "overflow", walk=walk, dimension=space.order[at]
                )
    raise Fault("a failing position has no failure")


def picks_of(stretch: Stretch, count: int) -> list[Pick]:
    none = [(0,) * count] * len(stretch.edges)
    return list(zip(stretch.edges, stretch.extras or none, stretch.errors or none, strict=True))


def joined(stretches: Sequence[Stretch]) -> tuple[Stretch, ...]:
    """Runs of stretches without repeats become one, and laps just before a repeated stretch join it."""
    count = max((len(each[0]) for stretch in stretches for each in (stretch.extras, stretch.errors) if each), default=0)
    found: list[Stretch] = []
    run: list[Pick] = []
    for stretch in stretches:
        picks, laps = picks_of(stretch, count), stretch.repeat
        if laps == 1:
            run += picks
            continue
        while run[-len(picks) :] == picks and laps < stretch.repeat + 2:
            del run[-len(picks) :]
            laps += 1
        found += [*stretch_of(run), *stretch_of(picks, laps)]
        run = []
    return (*found, *stretch_of(run))

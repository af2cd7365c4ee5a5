"""The exact sets of positions from which some seeds can be reached, computed backwards, and the way there."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from arena.integers import Vector
from arena.pieces import (
    Pieces,
    boxes_of,
    coarsened,
    leaf_at,
    meet,
    relabelled,
    shifted,
    thinned,
    union,
    visits,
    without,
)
from certify.search.rules.space import Move, Space

Path = list[tuple[Move, Vector]]  # each move with the levels after it
_MOVE_EFFORT, _PART_EFFORT, _BETWEEN_YIELDS = 300, 12, 50_000


class Effort:
    """Counts the work on sets since it was last asked."""

    def __init__(self) -> None:
        self._visits = visits()

    def so_far(self, moves: int) -> int:
        return moves * _MOVE_EFFORT + (visits() - self._visits) * _PART_EFFORT

    def spent(self, moves: int) -> int:
        """The effort so far, which then counts from 0 again."""
        effort, self._visits = self.so_far(moves), visits()
        return effort

    def resume(self) -> None:
        """Other searches have had their turn, and their work is not ours."""
        self._visits = visits()


class Closure:
    """Only positions `within` are passed through. With a `depth`, the sets have only the first so many levels."""

    def __init__(
        self, space: Space, seeds: Sequence[Pieces], within: Sequence[Pieces] | None = None, depth: int | None = None
    ) -> None:
        self.space, self.within, self._depth = space, within, depth
        self.sets = list(seeds if within is None else map(meet, seeds, within))
        self._start = space.start if depth is None else relabelled(space.start, bool, depth)
        self._clock = 0
        self._history = [[(0, seed)] for seed in self.sets]  # each set as it has grown, with the time

    @property
    def root(self) -> int | None:
        """A root at which the sets hold a start, if there is one."""
        return next((root for root in self.space.roots if meet(self.sets[root], self._start) is not False), None)

    def _before(self, move: Move, later: Pieces) -> Pieces:
        before = meet(shifted(later, move.backwards[: self._depth]), move.guard)
        return before if self.within is None else meet(before, self.within[move.tail])

    def sweep(self, until_start: bool = True, most: int = 0) -> Iterator[int]:
        """Yields efforts until nothing grows. Sweeping against the direction of play takes a whole lap at a time.

        With `most`, only so many slabs of what is new go on from a place, so the sets may stay too small.
        """
        space, sets, effort, moves = self.space, self.sets, Effort(), 0
        order, roots, is_blurred = space.latest_first, set(space.roots), space.is_blurred
        position = {place: at for at, place in enumerate(order)}
        # The positions in that order of the places that have grown, each with its set before it did.
        waiting: dict[int, Pieces] = {at: False for at, place in enumerate(order) if sets[place] is not False}
        queue, next_sweep = sorted(waiting), list[int]()
        if until_start and self.root is not None:
            return
        while queue:
            known = waiting.pop(at := heappop(queue))
            later = thinned(without(sets[order[at]], known), most) if most else sets[order[at]]
            for move in space.incoming[order[at]]:
                if (earlier := position.get(move.tail)) is None or (more := self._before(move, later)) is False:
                    continue
                moves, before = moves + 1, sets[move.tail]
                grown = union(before, coarsened(more, space.sides, space.tops) if is_blurred else more)
                if grown is before or grown == before:
                    continue
                sets[move.tail], self._clock = grown, self._clock + 1
                self._history[move.tail].append((self._clock, grown))
                if until_start and move.tail in roots and self.root is not None:
                    return
                if earlier not in waiting:
                    waiting[earlier] = before
                    heappush(queue if earlier > at else next_sweep, earlier)
            if effort.so_far(moves := moves + 1) >= _BETWEEN_YIELDS:
                yield effort.spent(moves)
                moves = 0
                effort.resume()
            if not queue:
                queue, next_sweep = next_sweep, []

    def way(self, place: int, levels: Vector) -> Path:
        """From a position in the sets to a seed."""
        path: Path = []
        while step := self.step(place, levels):
            path.append(step)
            place, levels = step[0].head, step[1]
        return path

    def step(self, place: int, levels: Vector) -> tuple[Move, Vector] | None:
        """A move to a position that joined the sets earlier. None at a seed."""
        history = self._history[place]
        time = history[bisect_left(history, True, key=lambda entry: leaf_at(entry[1], levels))][0]
        options = []
        for move in self.space.moves[place] if time else ():
            if leaf_at(move.guard, levels):
                after, later = image(self.space, move, levels), self._history[move.head]
                first = bisect_left(later, True, key=lambda entry: meet(entry[1], after) is not False)
                if first < len(later):
                    options.append((later[first][0], move.edge, move, meet(later[first][1], after)))
        if not options:
            return None
        *_, move, ends = min(options, key=lambda option: option[:2])
        return move, lowest(self.space, ends, len(levels))

    def start(self, root: int) -> Vector:
        """Levels in the sets at which plays may start there."""
        first = next(levels for _, pieces in self._history[root] if (levels := meet(pieces, self._start)) is not False)
        return lowest(self.space, first, len(self.space.tops[: self._depth]))


def image(space: Space, move: Move, levels: Vector) -> Pieces:
    return shifted(space.box(levels, levels), move.forwards[: len(levels)])


def lowest(space: Space, pieces: Pieces, depth: int) -> Vector:
    """The first levels of a set that is not empty."""
    return next(boxes_of(pieces, space.tops[:depth]))[0]

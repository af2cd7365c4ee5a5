"""Plays a controller against many opponents at once, and skips laps that repeat. Finding no failure proves nothing.

It is for plays that are too long to follow a step at a time, such as a slow drain of a huge store.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import add, gt, sub

import numpy as np

from arena.claim import Claim, under_cap
from arena.integers import Vector
from arena.pieces import Box, leaf_at, without
from arena.play import Play, Stretch, Walk, edges_of
from certify.core.product import Graph
from certify.core.replay import levels_after
from certify.search.lassos import Failures, last_where
from certify.search.rules.plays import begun, ending, joined, misreading, stretch_of
from certify.search.rules.space import Move, Space

_LONGEST_LAP = 64
_FEWEST_LAPS = 16  # that are worth a jump
_POSITION_EFFORT = 6_000
Way = tuple[tuple[Move, Vector], ...]  # moves, each with its amounts


@dataclass(slots=True)
class _Position:
    place: int
    levels: Vector
    before: int  # the position that it was first reached from, or -1
    way: Way
    laps: int


class Probe:
    """A search of single plays. Of the positions in one square of a grid, only those with an extreme level go on.

    The search is breadth first, for short plays. With `draining`, it goes on where that dimension is lowest.
    """

    def __init__(self, space: Space, squares: int, draining: int | None = None) -> None:
        self.space, self._draining = space, draining
        self._spills = tuple(None if loses else top for top, loses in zip(space.tops, space.overflows, strict=True))
        self._side = tuple(top // squares + 1 for top in space.tops)
        self._queue: list[tuple[int, int]] = []
        self._positions: list[_Position] = []
        self._number: dict[tuple[int, Vector], int] = {}
        self._extremes: dict[tuple[int, tuple[bool, ...], Vector], Box] = {}
        self._links: list[tuple[int, int, Way, int]] = []

    def failures(self, positions: int, wanted: str) -> Iterator[int | Play]:
        """Yields efforts, and plays that fail. With `wanted` "parity" they are lassos with an odd least priority."""
        space = self.space
        for root in space.roots:
            self._visit(root, space.first, -1, (), 1)
        while self._queue and len(self._positions) - len(self._queue) < positions:
            yield _POSITION_EFFORT
            position = self._positions[at := heapq.heappop(self._queue)[1]]
            if leaf_at(space.failing[position.place], position.levels):
                yield ending(space, self._play(at, ""), position.place, position.levels)
            elif jump := self._jump(at):
                self._visit(position.place, self._after(position.levels, *jump), at, *jump)
            else:
                for move in space.moves[position.place]:
                    high = tuple(
                        a if more else b for a, b, more in zip(move.low, move.high, space.monotone, strict=True)
                    )
                    for amounts in dict.fromkeys([move.low, high]) if leaf_at(move.guard, position.levels) else ():
                        way = ((move, amounts),)
                        self._visit(move.head, self._after(position.levels, way, 1), at, way, 1)
        if wanted == "parity":
            yield from self._odd_lassos()

    def _visit(self, place: int, levels: Vector, before: int, way: Way, laps: int) -> None:
        if (place, levels) not in self._number:
            taken = tuple(leaf_at(move.guard, levels) for move in self.space.moves[place])
            square = place, taken, tuple(level // side for level, side in zip(levels, self._side, strict=True))
            low, high = self._extremes.get(square, (levels, levels))
            hull = tuple(map(min, low, levels)), tuple(map(max, high, levels))
            if hull == self._extremes.get(square) and laps == 1:
                return
            self._extremes[square], self._number[place, levels] = hull, len(self._positions)
            heapq.heappush(self._queue, (0 if self._draining is None else levels[self._draining], len(self._positions)))
            self._positions.append(_Position(place, levels, before, way, laps))
        if before >= 0:
            self._links.append((before, self._number[place, levels], way, laps))

    def _after(self, levels: Vector, way: Way, laps: int) -> Vector:
        if laps == 1 and len(way) == 1:
            return under_cap(map(add, levels, way[0][1]), self._spills)
        return levels_after(levels, [amounts for _, amounts in way], self._spills, laps)

    def _jump(self, at: int) -> tuple[Way, int] | None:
        """If the way here ends in the same lap twice, as many more of them as fail nowhere and need no misreading."""
        trail = [self._positions[at]]
        while len(trail) == 1 or trail[-1].place != trail[0].place:
            if trail[-1].before < 0 or trail[-1].laps > 1 or len(trail) > _LONGEST_LAP:
                return None
            trail.append(self._positions[trail[-1].before])
        earlier = trail.pop()
        for position in trail:
            if earlier.way != position.way or earlier.laps > 1:
                return None
            earlier = self._positions[earlier.before]
        lap, here, space = tuple(position.way[0] for position in reversed(trail)), trail[0].levels, self.space

        def continues(laps: int) -> bool:
            first, last = here, self._after(here, lap, max(laps - 1, 0))
            before = last
            for step in lap:
                box = space.box(list(map(min, first, last)), list(map(max, first, last)))
                allowed = without(step[0].readings, space.failing[step[0].tail])
                if min(last) < 0 or any(map(gt, last, space.tops)) or without(box, allowed) is not False:
                    return False
                first, last = self._after(first, (step,), 1), self._after(last, (step,), 1)
            return last != before

        if not continues(_FEWEST_LAPS):
            return None
        return lap, _FEWEST_LAPS + last_where(lambda more: continues(_FEWEST_LAPS + more))

    def _stretch(self, before: int, way: Way, laps: int) -> Stretch:
        space, levels, picks = self.space, self._positions[before].levels, []
        for move, amounts in way:
            extra = space.in_game_order(list(map(sub, amounts, move.low)))
            picks.append((move.edge, extra, misreading(space, move.readings, levels)))
            levels = self._after(levels, ((move, amounts),), 1)
        return stretch_of(picks, laps)[0]

    def _play(self, at: int, reason: str, cycle: Sequence[Stretch] = ()) -> Play:
        ways = []
        while (position := self._positions[at]).before >= 0:
            ways.append(self._stretch(position.before, position.way, position.laps))
            at = position.before
        return begun(self.space, position.place, position.levels, reason, Walk(joined(ways[::-1]), joined(cycle)))

    def _odd_lassos(self) -> Iterator[Play]:
        game, places = self.space.game, self.space.places
        if not self._links or game.fair_coins is not None:
            return
        tail, head = np.array([link[:2] for link in self._links]).T
        priority = game.priority[places.state[[position.place for position in self._positions]]]
        graph = Graph(priority, np.arange(len(places.roots)), tail, head, np.zeros((len(tail), 0), dtype=np.int64))
        if failure := next(Failures(graph, Claim()).parity(), None):
            links = [self._links[link] for link in edges_of(failure.walk.cycle)]
            cycle = [self._stretch(before, way, laps) for before, _, way, laps in links]
            if game.priority[game.source[edges_of(cycle)]].min() % 2:  # a jump may hide a lower priority
                yield self._play(links[0][0], "parity", cycle)

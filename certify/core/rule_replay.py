"""Replays a play against a controller that reads levels, in exact integers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import add, mul

import numpy as np

from arena.claim import Credit, under_cap
from arena.integers import Vector
from arena.play import Play, Stretch, Walk, edges_of
from arena.prepared import Prepared
from arena.rules import NO_ROW, AtLeast
from certify.core.places import NO_TREE, Places
from certify.core.prover import require
from certify.core.replay import levels_after


@dataclass(frozen=True)
class RuledOut:
    """The evidence that a controller which reads levels loses."""

    places: Places
    play: Play


def confirmed_play(game: Prepared, places: Places, play: Play) -> Play:
    """Raises `Refused` unless the controller allows the play, and the play fails for the reason that it states.

    Returns the play with the rows that fired and the controller's memory filled in.
    """
    replay, d, tested = Replay(game, places, play.start, play.levels), play.dimension or 0, places.rules.tested
    prefix = tuple(map(replay.follow, play.walk.prefix))
    place, levels = replay.place, replay.levels
    replay.taken.clear()
    cycle = tuple(map(replay.follow, play.walk.cycle))
    require(replay.place == place and all(replay.levels[each] == levels[each] for each in tested), "replay")
    least = int(game.priority[game.source[edges_of(cycle)]].min()) if cycle else None
    lap = sum(stretch.repeat * weight[d] for stretch in cycle for weight in weights_on(game, stretch) if weight)
    if play.reason == "parity":
        require(least is not None and least % 2 == 1, "replay")
        require(game.fair_coins is None or replay.is_trapped(cycle), "trap")
    elif play.reason == "move":
        require(not cycle and replay.decides() and replay.move_at(levels, levels, play.last_error) is None, "replay")
    elif play.reason == "overflow":
        require(d in game.claim.overflows and (lap > 0 if cycle else levels[d] > (game.caps[d] or 0)), "replay")
        require(game.caps[d] is not None and (game.claim.credit or [None] * (d + 1))[d] is not None, "replay")
    elif play.reason == "energy":
        require(play.dimension is not None and d >= 0, "replay")
        require(lap < 0 if cycle else game.credit[d] is not None and levels[d] < 0, "replay")
        endless = game.endless(np.array(edges_of(cycle or prefix), dtype=np.int64))
        require(endless is None or not endless[:, d].any(), "refill")
    else:
        require(play.reason == "lowest" and not cycle, "replay")
    memory = places.rules.label(int(places.memory[place])) if places.rules.size > 1 else None
    return replace(play, walk=Walk(prefix, cycle), priority=least, last_memory=memory)


class Replay:
    """A play in progress. Where the credit is arbitrary, the level counts from 0."""

    def __init__(self, game: Prepared, places: Places, state: int, levels: Credit | None = None) -> None:
        """Starts a play at an initial state. `levels` are the opponent's pick, if the claim has a range of credits."""
        self.game, self.places, self._spills, self._errors = game, places, game.spills, game.errors
        require(state in game.starts, "initial")
        self.place = int(places.roots[game.starts.tolist().index(state)])
        self.levels = tuple(amount or 0 for amount in levels or game.credit)
        ends = zip(self.levels, game.credit, game.claim.highest_credit(len(self.levels)), strict=True)
        require(all((low or 0) <= level <= (high or 0) for level, low, high in ends), "initial")
        self.moves: list[int] = []  # the move under each edge of the stretches followed so far
        self.taken: dict[tuple[int, Vector], set[int]] = defaultdict(set)  # (place, tested levels) -> edges taken

    def decides(self) -> bool:
        return bool(self.places.tree[self.place] != NO_TREE)

    def reading(self, levels: Vector, error: Vector) -> Vector:
        error = error or (0,) * len(levels)
        require(all(abs(off) <= most for off, most in zip(error, self._errors, strict=True)), "sensor")
        return under_cap((max(0, x) for x in map(add, levels, error)), self.game.caps)

    def move_at(self, one: Vector, other: Vector, error: Vector) -> int | None:
        """The move of the first case that matches a reading of any levels between `one` and `other`, if there is one.

        That case must match at all those levels, or the replay is refused.
        """
        places, rules, ends = self.places, self.places.rules, (self.reading(one, error), self.reading(other, error))
        low, high = tuple(map(min, *ends)), tuple(map(max, *ends))
        for move in range(places.first_move[self.place], places.first_move[self.place + 1]):
            case = int(places.case[move])
            sides = list(zip(rules.tested, rules.low[case].tolist(), rules.high[case].tolist(), strict=True))
            sums = [(*_sums(test, low, high), test.bound) for test in rules.linear.get(case, ())]
            if all(a <= high[d] and low[d] <= b for d, a, b in sides) and all(most >= by for _, most, by in sums):
                always = all(a <= low[d] and high[d] <= b for d, a, b in sides)
                require(always and all(least >= by for least, _, by in sums), "replay")
                return move
        return None

    def follow(self, stretch: Stretch) -> Stretch:
        """Plays all laps of a stretch, and returns it with the memories and the rows that fired.

        From lap to lap each level moves one way, so the first lap and the last enclose all the others.
        """
        places, rules, begun = self.places, self.places.rules, self.place
        require(stretch.edges and min(stretch.edges) >= 0 and stretch.repeat >= 1, "replay")
        weights = weights_on(self.game, stretch)
        first, last = self.levels, levels_after(self.levels, weights, self._spills, stretch.repeat - 1)
        memories, rows = [], list[int | None]()
        for edge, weight, error in zip(stretch.edges, weights, stretch.errors or [()] * len(weights), strict=True):
            own = range(places.first_move[self.place], places.first_move[self.place + 1])
            move = (
                self.move_at(first, last, error)
                if self.decides()
                else next((m for m in own if places.edge[m] == edge), None)
            )
            require(move is not None and places.edge[move] == edge, "replay")
            row = int(rules.row[places.case[move]]) if self.decides() else NO_ROW
            rows.append(None if row == NO_ROW else row)
            memories.append(rules.label(int(places.memory[self.place])))
            self.taken[self.place, tuple(first[d] for d in rules.tested)].add(edge)
            self.moves.append(move or 0)
            self.place = int(places.head[move])
            first, last = (under_cap(map(add, levels, weight), self._spills) for levels in (first, last))
        require(stretch.repeat == 1 or self.place == begun, "replay")
        self.levels = last
        return replace(stretch, memory=tuple(memories) if rules.size > 1 else (), rows=tuple(rows))

    def is_trapped(self, cycle: Sequence[Stretch]) -> bool:
        """Whether the cycle takes every edge of each coin, at all the levels with which it comes there."""
        game, coins = self.game, self.game.fair_coins
        tossed = [(self.places.state[place], edges) for (place, _), edges in self.taken.items()]
        is_closed = coins is None or all(len(edges) == game.degree[state] for state, edges in tossed if coins[state])
        return is_closed and all(stretch.repeat == 1 for stretch in cycle)


def _sums(test: AtLeast, low: Vector, high: Vector) -> tuple[int, int]:
    """The least and the greatest value in a box of the test's sum."""
    ends = list(map(mul, test.factors, low)), list(map(mul, test.factors, high))
    return sum(map(min, *ends)), sum(map(max, *ends))


def weights_on(game: Prepared, stretch: Stretch) -> list[list[int]]:
    """The amounts that each edge of the stretch adds. Each must lie within its range."""
    weights: list[list[int]] = game.weight[list(stretch.edges)].tolist()
    if not stretch.extras:
        return weights
    spreads = (
        0 * game.weight[list(stretch.edges)] if game.spread is None else game.spread[list(stretch.edges)]
    ).tolist()
    for extra, spread in zip(stretch.extras, spreads, strict=True):
        require(all(0 <= more <= most for more, most in zip(extra, spread, strict=True)), "range")
    return [list(map(add, weight, extra)) for weight, extra in zip(weights, stretch.extras, strict=True)]

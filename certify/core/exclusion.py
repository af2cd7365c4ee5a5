"""One lost play excludes a whole box of candidates: of values for the holes in a table, or of caps for one store.

Theorem. Fix a play's edges, amounts and sensor errors. Its levels then do not depend on the holes. As functions of one
store's cap c they have the form min(c + a, b), and its readings never fall as c rises. So the readings under the least
cap and the greatest enclose all others, two levels that are equal under both are equal in between, and a level that is
below 0 or above the cap under both is so in between. If the controller makes the play's move at all enclosed readings
and for all values in the box, then every candidate in the box allows the play, and loses it.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from operator import add
from typing import NamedTuple

import numpy as np

from arena.claim import under_cap
from arena.integers import Vector
from arena.play import Play, Stretch, edges_of
from arena.prepared import Prepared
from arena.rules import Rules
from certify.core.prover import require
from certify.core.replay import levels_after
from certify.core.rule_replay import weights_on

Box = tuple[Vector, Vector]  # the least and the greatest value on each axis
Test = tuple[tuple[tuple[int, int], ...], int]  # pairs of an axis and its factor, whose sum must reach the bound
Move = tuple[int, int] | None  # an edge and the next memory, or None where no case applies


class Cases:
    """A controller's cases as linear tests. Their axes are the readings of all dimensions, and then the holes.

    `tops` has the greatest value on each axis for which the rules were bound, or None where a dimension has no cap.
    """

    def __init__(self, game: Prepared, rules: Rules, tops: Sequence[int | None]) -> None:
        self.rules, self.tops = rules, tops
        self.player, self.source, self.target = game.player.tolist(), game.source.tolist(), game.target.tolist()
        self._read: dict[int, list[tuple[list[Test], Move]]] = {}

    def at(self, node: int) -> list[tuple[list[Test], Move]]:
        if node not in self._read:
            self._read[node] = [self._case(case) for case in self.rules.cases(node)]
        return self._read[node]

    def _case(self, case: int) -> tuple[list[Test], Move]:
        rules, tests = self.rules, list[Test]()
        for axis, low, high in zip(rules.tested, rules.low[case].tolist(), rules.high[case].tolist(), strict=True):
            tests += [(((axis, 1),), low)] * (low > 0) + [(((axis, -1),), -high)] * (high != self.tops[axis])
        for factors, bound in rules.linear.get(case, ()):
            tests.append((tuple((axis, factor) for axis, factor in enumerate(factors) if factor), bound))
        return tests, (int(rules.edge[case]), int(rules.then[case]))

    def moves(self, node: int, low: Vector, high: Vector) -> set[Move]:
        """At least every move that the controller makes anywhere in a box within the tops."""
        found = set[Move]()
        for tests, move in self.at(node):
            always = True
            for terms, bound in tests:
                least, most = sums(terms, low, high)
                if most < bound:
                    break
                always &= least >= bound
            else:
                found.add(move)
                if always:
                    return found
        return found | {None}


def sums(terms: Sequence[tuple[int, int]], low: Sequence[int], high: Sequence[int]) -> tuple[int, int]:
    """The least and the greatest value of a test's sum in a box."""
    least = most = 0
    for axis, factor in terms:
        least += factor * (low[axis] if factor > 0 else high[axis])
        most += factor * (high[axis] if factor > 0 else low[axis])
    return least, most


class Decision(NamedTuple):
    node: int
    readings: Box
    move: Move


def lost_throughout(cases: Cases, games: Sequence[Prepared], holes: Box, play: Play) -> "Course":
    """Raises `Refused` unless the play is allowed and lost for all values of the holes in a box, and under all caps.

    `games` is one game, or two that differ only in one store's cap and in what follows from it: its refills, its credit
    and its sensor error. The play is then lost under each cap between those two as well.
    """
    course, d = Course(cases, games, holes, play), play.dimension or 0
    for stretch in play.walk.prefix:
        course.follow(stretch)
    position, levels, cycle = course.position(course.levels), course.levels, play.walk.cycle
    course.taken.clear()
    for stretch in cycle:
        course.follow(stretch)
    require(course.position(course.levels) == position, "replay")
    require(not cycle or all(own[each] >= 0 for own in course.seen for each in course.tested), "replay")
    edges = np.array(edges_of(cycle or play.walk.prefix), dtype=np.int64)
    for game, last in zip(games, levels, strict=True):
        lap = _gain(game, cycle, d)
        if play.reason == "parity":
            require(cycle and game.priority[game.source[edges]].min() % 2 == 1, "replay")
            require(game.fair_coins is None or course.is_trapped(game, cycle), "trap")
        elif play.reason == "move":
            require(not cycle and cases.player[course.state] == 1, "replay")
            require(course.move(levels, play.last_error) is None, "replay")
        elif play.reason == "overflow":
            require(d in game.claim.overflows and game.claim.credit and game.claim.credit[d] is not None, "replay")
            require(game.caps[d] is not None and (lap > 0 if cycle else last[d] > (game.caps[d] or 0)), "replay")
        else:
            require(play.reason == "energy" and play.dimension is not None and d >= 0, "replay")
            require(lap < 0 if cycle else game.credit[d] is not None and last[d] < 0, "replay")
            endless = game.endless(edges)
            require(endless is None or not endless[:, d].any(), "refill")
    return course


def lost_under_larger_caps(cases: Cases, game: Prepared, store: int, play: Play) -> None:
    """Raises `Refused` unless the play is lost, and neither the store's level nor a reading of it ever reaches its cap.

    Under every larger cap, the play then has the same levels and readings, and is lost too.
    """
    highest = max(levels[store] for levels in lost_throughout(cases, [game], ((), ()), play).seen)
    require(highest + game.errors[store] < (game.caps[store] or 0), "capacity")
    require(_gain(game, play.walk.cycle, store) <= 0, "capacity")


def _gain(game: Prepared, part: Sequence[Stretch], d: int) -> int:
    return sum(stretch.repeat * weight[d] for stretch in part for weight in weights_on(game, stretch) if weight)


class Course:
    """A play in progress in each of the games. Where the credit is arbitrary, the level counts from 0."""

    def __init__(self, cases: Cases, games: Sequence[Prepared], holes: Box, play: Play) -> None:
        count = len(games[0].dimensions)
        self._cases, self._games, self._holes = cases, games, holes
        self.tested = [d for d in cases.rules.tested if d < count]
        self._caps = [game.caps for game in games]
        self._errors = tuple(map(min, zip(*(game.errors for game in games), strict=True)))
        require(min(holes[0], default=0) >= 0 and count + len(holes[1]) == len(cases.tops), "capacity")
        for asked, axis in product([(*caps, *holes[1]) for caps in self._caps], cases.rules.tested):
            require(asked[axis] is not None and (asked[axis] or 0) <= (cases.tops[axis] or 0), "capacity")
        require(play.start in games[0].starts, "initial")
        self.state, self.memory = play.start, 0
        self.levels = [first_levels(game, play) for game in games]
        self.seen = list(self.levels)  # levels that enclose all that the play has had
        self.decisions: list[Decision] = []
        self.taken: dict[tuple[int, ...], set[int]] = defaultdict(set)  # position -> edges taken there

    def position(self, levels: Sequence[Vector]) -> tuple[int, ...]:
        """The state, the memory, and each game's levels that the controller reads."""
        return self.state, self.memory, *(own[d] for own in levels for d in self.tested)

    def move(self, levels: Sequence[Vector], error: Vector) -> Move:
        """The one move that the controller makes between these levels, which are each game's in turn."""
        if error:
            require(all(abs(off) <= most for off, most in zip(error, self._errors, strict=True)), "sensor")
        readings = [reading(own, error, self._caps[at % len(self._caps)]) for at, own in enumerate(levels)]
        low, high = (tuple(map(end, *readings)) if readings[1:] else readings[0] for end in (min, max))
        node = self.state * self._cases.rules.size + self.memory
        move, *others = self._cases.moves(node, low + self._holes[0], high + self._holes[1])
        require(not others, "same-move")
        self.decisions.append(Decision(node, (low, high), move))
        return move

    def follow(self, stretch: Stretch) -> None:
        """Plays all laps. From lap to lap each level moves one way, so the first and the last enclose the others."""
        require(stretch.edges and min(stretch.edges) >= 0 and stretch.repeat >= 1, "replay")
        cases, begun, laps = self._cases, (self.state, self.memory), list[list[Vector]]()
        for skipped in dict.fromkeys([0, stretch.repeat - 1]):
            for game, levels in zip(self._games, self.levels, strict=True):
                weights, spills = weights_on(game, stretch), game.spills
                laps.append(lap := [levels_after(levels, weights, spills, skipped)])
                for weight in weights:
                    lap.append(under_cap(map(add, lap[-1], weight), spills))
        *steps, ends = zip(*laps, strict=True)
        for edge, error, before in zip(stretch.edges, stretch.errors or [()] * len(steps), steps, strict=True):
            require(cases.source[edge] == self.state, "replay")
            if self._games[0].claim.fair:
                self.taken[self.position(before)].add(edge)
            if cases.player[self.state] == 1:
                taken, self.memory = self.move(before, error) or (-1, 0)
                require(taken == edge, "replay")
            self.state = cases.target[edge]
        require(stretch.repeat == 1 or (self.state, self.memory) == begun, "replay")
        self.seen += [levels for lap in laps for levels in lap]
        self.levels = list(ends[-len(self._games) :])

    def is_trapped(self, game: Prepared, cycle: Sequence[Stretch]) -> bool:
        """Whether the cycle takes every edge of each coin, at all the levels with which it comes there."""
        coins, tossed = game.fair_coins, [(position[0], edges) for position, edges in self.taken.items()]
        is_closed = coins is None or all(len(edges) == game.degree[state] for state, edges in tossed if coins[state])
        return is_closed and all(stretch.repeat == 1 for stretch in cycle)


def first_levels(game: Prepared, play: Play) -> Vector:
    """Of the levels at which the claim lets a play start, those nearest to the play's own."""
    ends = zip(play.levels or game.credit, game.credit, game.claim.highest_credit(len(game.dimensions)), strict=True)
    return tuple(min(max(picked or 0, low or 0), high or 0) for picked, low, high in ends)


def reading(levels: Vector, error: Vector, caps: Sequence[int | None]) -> Vector:
    return under_cap([max(0, x) for x in (map(add, levels, error) if error else levels)], tuple(caps))


def least_outside(boxes: Sequence[Box], tops: Vector) -> Vector | None:
    """The least point from 0 to the tops that no box holds, in the order of the axes. None if the boxes hold all."""
    value = 0
    if len(tops) == 1:
        for low, high in sorted(boxes):
            value = max(value, high[0] + 1) if low[0] <= value else value
        return (value,) if value <= tops[0] else None
    while value <= tops[0]:
        here = [(low, high) for low, high in boxes if low[0] <= value <= high[0]]
        if (rest := least_outside([(low[1:], high[1:]) for low, high in here], tops[1:])) is not None:
            return value, *rest
        value = min(high[0] for _, high in here) + 1
    return None

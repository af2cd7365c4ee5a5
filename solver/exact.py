"""A parity game on exact sets of levels, for stores that must not overflow. It is Zielonka's recursion on such sets.

The opponent picks every amount in a range. Where a range is on an edge of the controller, the board gets a further
state for that pick, so that every state has one player who decides.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from heapq import heappop, heappush
from typing import NamedTuple

from arena.integers import Vector
from arena.pieces import Pieces, Shift, box_set, meet, shifted, union, without
from arena.prepared import Prepared

Region = dict[int, Pieces]  # by state, and without empty sets


class Arc(NamedTuple):
    edge: int  # of the game
    target: int
    backwards: tuple[Shift, ...]
    failing: Pieces  # the levels at which some amount runs out or overflows


class Block(NamedTuple):
    """Some levels at one state that a player wins. The player wins them all by always moving to the earliest block."""

    state: int
    levels: Pieces
    edge: int  # the move to the earliest block, at a state of the player; otherwise -1


class ExactGame:
    """A game on exact sets of levels from 0 to `tops`, at the states that plays reach, or else `everywhere`.

    The level of a dimension in `ignored` never changes. The controller wins on reaching the top of one in `escapes`.
    """

    def __init__(
        self,
        game: Prepared,
        tops: Vector,
        ignored: Sequence[int] = (),
        escapes: Sequence[int] = (),
        everywhere: bool = False,
    ) -> None:
        self.game, self.tops = game, tops
        self.player, self.priority = game.player.tolist(), game.priority.tolist()
        self.arcs: list[list[Arc]] = [[] for _ in self.player]
        self._escaped = without(
            True, box_set([0] * len(tops), [top - (d in escapes) for d, top in enumerate(tops)], tops)
        )
        counts = [d not in ignored for d in range(len(tops))]
        ends = zip(
            game.source.tolist(),
            game.target.tolist(),
            (game.weight * counts).tolist(),
            (game.highest * counts).tolist(),
            strict=True,
        )
        self.edges = [self._arc(edge, target, low, high) for edge, (_, target, low, high) in enumerate(ends)]
        for arc, source in zip(self.edges, game.source.tolist(), strict=True):
            if self.player[source] == 1 and any(shift.least != shift.most for shift in arc.backwards):
                self.arcs.append([arc])
                self.player.append(2)
                self.priority.append(self.priority[source])
                arc = self._arc(arc.edge, len(self.arcs) - 1, [0] * len(tops), [0] * len(tops))
            self.arcs[source].append(arc)
        self.sources: list[set[int]] = [set() for _ in self.arcs]
        for source, arcs in enumerate(self.arcs):
            for arc in arcs:
                self.sources[arc.target].add(source)
        self._order = latest_first(self.arcs, [*game.starts.tolist(), *range(game.size if everywhere else 0)])

    def _arc(self, edge: int, target: int, low: Sequence[int], high: Sequence[int]) -> Arc:
        """The arc for an edge with these ranges. In a dimension where energy spills, the opponent takes the low end."""
        loses = [d in self.game.claim.overflows for d in range(len(low))]
        sides = list(zip(low, high, self.tops, loses, strict=True))
        backwards = tuple(Shift(-most if each else -least, -least, top, not each) for least, most, top, each in sides)
        safe = box_set([-least for least in low], [top - most * each for _, most, top, each in sides], self.tops)
        return Arc(edge, target, backwards, without(True, safe))

    def choices(self, state: int) -> list[tuple[Arc, Pieces]]:
        """The arcs that the player of a state may take, best first, each with the levels at which it may."""
        return [(arc, True) for arc in self.arcs[state]]

    def solved(self) -> dict[int, list[Block]]:
        """Each player's blocks, earliest first."""
        inside: Region = dict.fromkeys(self._order, True)
        lost = self.attracted(2, inside, {}, failures=True)
        escaped = {state: met for state, levels in inside.items() if (met := meet(levels, self._escaped)) is not False}
        won = [Block(state, levels, -1) for state, levels in escaped.items()]
        won += self.attracted(1, inside, escaped)
        rest = self._zielonka(inside)
        return {1: won + rest[1], 2: lost + rest[2]}

    def _zielonka(self, inside: Region) -> dict[int, list[Block]]:
        """Each player's blocks in a region within which no play can fail, and which no player is forced to leave."""
        blocks: dict[int, list[Block]] = {1: [], 2: []}
        while inside:
            least = min(self.priority[state] for state in inside)
            player, rest = 1 + least % 2, dict(inside)
            best = {state: levels for state, levels in inside.items() if self.priority[state] == least}
            nearer = self.attracted(player, rest, best)
            later = self._zielonka(rest)
            if not later[3 - player]:
                blocks[player] += [*self._staying(player, best, inside), *nearer, *later[player]]
                break
            blocks[3 - player] += later[3 - player] + self.attracted(3 - player, inside, region_of(later[3 - player]))
        return blocks

    def _staying(self, player: int, region: Region, inside: Region) -> list[Block]:
        """The region as blocks. At the player's own states, each block has a move that stays within `inside`."""
        blocks = []
        for state, levels in region.items():
            if self.player[state] != player:
                blocks.append(Block(state, levels, -1))
            for arc, where in self.choices(state) if self.player[state] == player else ():
                staying = shifted(inside.get(arc.target, False), arc.backwards)
                if (part := meet(meet(levels, where), staying)) is not False:
                    blocks.append(Block(state, part, arc.edge))
                    levels = without(levels, part)
        return blocks

    def attracted(self, player: int, inside: Region, goal: Region, failures: bool = False) -> list[Block]:
        """Removes from `inside` the goal, and all levels from which the player can force a play into it.

        Returns the blocks of those other levels. With `failures`, running out and overflowing count as the goal.
        """
        reached: Region = defaultdict(bool, goal)
        for state, levels in goal.items():
            _remove(inside, state, levels)
        before_goal = {source for state in goal for source in self.sources[state] if source in inside}
        waiting, spared = (set(inside), self._escaped) if failures else (before_goal, False)
        queue = sorted((self._order[state], state) for state in waiting)
        next_sweep, blocks = list[tuple[int, int]](), list[Block]()
        while queue:
            at, state = heappop(queue)
            waiting.remove(state)
            before = len(blocks)
            for edge, levels in self.forced(player, state, inside, reached, failures):
                if (part := without(meet(inside.get(state, False), levels), spared)) is not False:
                    blocks.append(Block(state, part, edge))
                    reached[state] = union(reached[state], part)
                    _remove(inside, state, part)
            for source in self.sources[state] - waiting if len(blocks) > before else ():
                if source in inside:
                    waiting.add(source)
                    heappush(queue if self._order[source] > at else next_sweep, (self._order[source], source))
            if not queue:
                queue, next_sweep = next_sweep, []
        return blocks

    def forced(
        self, player: int, state: int, inside: Region, reached: Region, failures: bool
    ) -> list[tuple[int, Pieces]]:
        """The levels at a state from which the player forces the next step into the goal.

        At the player's own state there is a set for each edge. At the other player's there is one set, with the edge
        -1.
        """
        arcs = self.arcs[state]
        if self.player[state] == player:
            return [
                (arc.edge, meet(union(shifted(reached[arc.target], arc.backwards), failures and arc.failing), where))
                for arc, where in self.choices(state)
            ]
        escapes = (
            without(shifted(inside.get(arc.target, False), arc.backwards), failures and arc.failing) for arc in arcs
        )
        return [(-1, without(True, reduce(union, escapes)))]


def latest_first(arcs: Sequence[Sequence[Arc]], starts: Iterable[int]) -> dict[int, int]:
    """Orders the states that the starts lead to. Each comes after those that it leads to, unless a cycle closes."""
    order, seen = dict[int, int](), set[int]()
    for start in starts:
        path = [] if start in seen else [(start, iter(arcs[start]))]
        seen.add(start)
        while path:
            target = next((arc.target for arc in path[-1][1] if arc.target not in seen), None)
            if target is None:
                order[path.pop()[0]] = len(order)
            else:
                seen.add(target)
                path.append((target, iter(arcs[target])))
    return order


def _remove(region: Region, state: int, levels: Pieces) -> None:
    if (rest := without(region.pop(state, False), levels)) is not False:
        region[state] = rest


def region_of(blocks: Sequence[Block]) -> Region:
    region: Region = {}
    for state, levels, _ in blocks:
        region[state] = union(region.get(state, False), levels)
    return region

"""Finds the credits with which the controller loses, by the fixed point of `capped.py` with the players swapped.

The fixed point counts in debts, the room left under the highest level, so that the opponent's sets are upward closed.
The opponent first attracts plays to a debt that runs out, and then plays the parity game with every priority raised by
1. Its machine remembers an entry of the log, and the highest level less that entry's debt is a ceiling.

A dimension without a cap is tracked up to a bound, and counts as arbitrary from the moment it passes it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from arena.claim import Credit
from arena.game import Game
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.machine import ANY, Machine, from_graph, memory_values
from solver.board import Board
from solver.capped import DEFAULT_BUDGET, Scaled, as_rows
from solver.dispatch import on_best_engine
from solver.engine import Effort, Engine, Extent, Sought
from solver.extraction import Plays, extract
from solver.jumps import Jumps
from solver.merging import alike, quotient_machine
from solver.nested import Entries, Nested
from solver.reachable import reached_from


@dataclass(frozen=True)
class Hopeless:
    """States that the opponent wins against every credit, without leaving them."""

    states: Array
    choice: Array  # a game edge for each state of the game
    weightings: Sequence[Vector] = ()


class Losing:
    """What the opponent wins by the dimensions in `bounds` alone. A dimension's bound is its cap, if it has one.

    Given a credit as `goal`, the fixed point stops as soon as it is settled whether that credit loses at the initial
    state.
    """

    def __init__(
        self,
        scaled: Scaled,
        caps: Credit,
        bounds: Mapping[int, int],
        budget: int = DEFAULT_BUDGET,
        engine: str = "",
        goal: Credit | None = None,
        hopeless: Hopeless | None = None,
        effort: Effort | None = None,
    ) -> None:
        self.scaled = scaled
        self._caps = caps
        self._tracked = [d for d in bounds if scaled.worst[d]]
        self._unit = exact([scaled.unit[d] for d in self._tracked])
        self._bottomless = tuple(caps[d] is None for d in self._tracked)
        board = scaled.board.weighing(scaled.board.weight[:, self._tracked])
        highest = [bounds[d] // scaled.unit[d] for d in self._tracked]
        jumps = self._jumps(board, highest)
        stages = jumps.stages if jumps else []
        for stage in stages:
            if self._bottomless[stage.dimension]:  # the stage's ceilings must lie within what is tracked
                highest[stage.dimension] = max(highest[stage.dimension], int(stage.ceiling.max()))
        filled = scaled.filling({d: top + 1 for d, top in zip(self._tracked, highest, strict=True)})
        board = board.weighing(filled.weight[:, self._tracked])
        self._empty = exact([top + free for top, free in zip(highest, self._bottomless, strict=True)])  # level 0's debt
        self.box = Extent(tuple(debt + 1 for debt in self._empty.tolist()), True, self._bottomless)
        self.board = board.mirrored()
        self.budget, self.engine = budget, engine
        self.weightings = [*(hopeless.weightings if hopeless else ()), *(_axis(d, len(caps)) for d in self._tracked)]
        watch: Sought = None
        if goal is not None:
            watch = tuple(self._starts(np.array([scaled.game.initial]), [goal])[0].tolist())
        known = self._known_entries(jumps, hopeless)
        self.go_on(known, np.column_stack([known.state, known.credit]), effort or Effort(), watch)

    def go_on(self, known: Entries, rows: Array, effort: Effort, watch: Sought = None) -> None:
        """Runs the fixed point from the known entries. The rows, each a state and debts, span the same region."""
        board = self.board

        def solve(engine: Engine[Any]) -> tuple[Nested[Any], Any]:
            nested = Nested(engine, board, logging=True)
            everything = engine.uniform(True)
            won = engine.above(rows)
            if not nested.holds(won, watch):
                engine.grow(won, everything, np.arange(board.size), True, watch)
            return nested, nested.solved(won, everything, watch, watch) if self.scaled.board.has_parity else won

        self.nested, self.region = on_best_engine(solve, board, self.box, self.budget, effort, self.engine, 1)
        self._known = known
        vars(self).pop("entries", None)

    def _debts(self, levels: Array, axis: int | slice) -> Array:
        return np.where(levels == ANY, 0, np.maximum(self._empty[axis] - levels, 0))

    def _starts(self, states: Array, credits: Sequence[Credit]) -> Array:
        levels = as_rows(credits, len(self._caps))[:, self._tracked] // self._unit
        return exact(np.column_stack([states, self._debts(levels, slice(None))]))

    def _jumps(self, board: Board, highest: Sequence[int]) -> Jumps | None:
        """The jumps over slow drains, if they pay.

        Where a dimension has no cap they are always needed, since only jumps find losses from an arbitrary level.
        """
        caps = tuple(None if free else top for free, top in zip(self._bottomless, highest, strict=True))
        return Jumps(board, caps) if None in caps or self.scaled.jumps_pay(board, caps) else None

    def _known_entries(self, jumps: Jumps | None, hopeless: Hopeless | None) -> Entries:
        """The first entries of the log: what the jumps and `hopeless` have already shown to be lost.

        These entries come with the opponent's moves, and a play may stay in each block of them for ever.
        """

        def block(states: Array, edge: Array) -> Entries:
            debt = np.zeros((len(states), len(self._tracked)), dtype=self._empty.dtype)
            return Entries(states, debt, np.full(len(states), len(states)), edge)

        known = block(np.arange(0), np.arange(0))
        if hopeless:
            position = np.argsort(self.board.edge)
            known = block(hopeless.states, position[hopeless.choice[hopeless.states]])
        stages = jumps.stages if jumps else []
        for stage in stages:
            entries = block(stage.states, stage.edge)
            entries.credit[:, stage.dimension] = self._debts(stage.ceiling, stage.dimension)
            known = known.then(entries)
        return known

    def loses(self, states: Array, credits: Sequence[Credit]) -> Array:
        """Whether the opponent is known to beat each credit at its state."""
        return self.nested.engine.holds(self.region, self._starts(states, credits))

    @cached_property
    def entries(self) -> Entries:
        return self._known.then(self.nested.entries())

    def ceilings(self, states: Array, credits: Sequence[Credit]) -> tuple[Array, Array]:
        """The states and the ceilings that plays from these lost starts need, earliest first."""
        plays = self._plays(states, credits)
        order = np.argsort(plays.entry)
        return plays.state[order], self._ceilings(plays.entry[order])

    def machine(self, credit: Credit) -> Machine:
        """An opponent that beats a credit at the initial state, for which `loses` holds."""
        game = self.scaled.game
        plays = self._played_on(self._plays(np.array([game.initial]), [credit]))
        leader = alike(*plays.graph)
        machine = quotient_machine(game, 2, *plays.graph, leader)
        return replace(machine, ceilings=self._hints(plays, leader), weightings=self.weightings)

    def machine_from_root(self, rooted: Game, credits: Sequence[Credit], at_root: Credit) -> Machine:
        """An opponent for the game with a new last state, whose edges take one credit to these, which lose."""
        starts = rooted.target[len(self.scaled.game.source) :]
        plays = self._played_on(self._plays(starts, credits)).from_root(rooted)
        first = as_rows([(rooted.initial, 0, *at_root)], 2 + len(at_root))
        hints = np.vstack([self._hints(plays, np.arange(len(plays.state))), first])
        return replace(from_graph(rooted, 2, *plays.graph), ceilings=hints, weightings=self.weightings)

    def _plays(self, states: Array, credits: Sequence[Credit]) -> Plays:
        return extract(self.board, self.box, self.entries, self._starts(states, credits))

    def _ceilings(self, entries: Array) -> Array:
        """The ceilings of these entries in the game's units, where a scaled level stands for all that round
        down to it.
        """
        debt = self.entries.credit[entries]
        bound = (magnitude(self._empty) + 1) * magnitude(self._unit)
        ceiling = widened(np.full((len(entries), len(self._caps)), ANY), bound)
        for axis, d in enumerate(self._tracked):
            highest = (widened(self._empty[axis] - debt[:, axis], bound) + 1) * self.scaled.unit[d] - 1
            cap = self._caps[d]
            if cap is None:
                ceiling[:, d] = np.where(debt[:, axis] == 0, ANY, highest)
            else:
                ceiling[:, d] = np.minimum(highest, cap)
        return ceiling

    def _played_on(self, plays: Plays) -> Plays:
        """The plays, continued after the controller has run out, since a machine must have a move there too.

        From then on the machine keeps to one node at each state.
        """
        board = self.board
        size = len(plays.state)
        resting = np.full(board.size, -1)
        latest_first = np.argsort(-plays.entry)
        resting[plays.state[latest_first]] = latest_first  # the earliest entry is written last
        target = self.scaled.game.target
        idle = _idle_edges(board) & (resting[board.source] < 0)
        reached = reached_from(board.size, board.source[idle], board.target[idle], target[plays.edge[plays.head < 0]])
        missing = np.flatnonzero(reached & (resting < 0))
        resting[missing] = size + np.arange(len(missing))
        added = np.flatnonzero(idle & reached[board.source])
        edge = np.append(plays.edge, board.edge[added])
        head = np.append(plays.head, np.full(len(added), -1))
        return Plays(
            np.append(plays.state, missing),
            np.append(plays.entry, np.full(len(missing), -1)),
            plays.roots,
            np.append(plays.tail, resting[board.source[added]]),
            edge,
            np.where(head < 0, resting[target[edge]], head),
        )

    def _hints(self, plays: Plays, leader: Array) -> Array:
        """The ceilings of the machine in which each node is replaced by its leader."""
        leads = leader == np.arange(len(leader))
        memory = memory_values(plays.state[leads])[(np.cumsum(leads) - 1)[leader]]
        nodes = np.flatnonzero(plays.entry >= 0)
        nodes = nodes[np.argsort(plays.entry[nodes])]
        return np.column_stack([plays.state[nodes], memory[nodes], self._ceilings(plays.entry[nodes])])


def _idle_edges(mirrored: Board) -> Array:
    """The edges of plays in which the opponent always takes its first."""
    first = np.arange(len(mirrored.source)) == mirrored.start[mirrored.source]
    return np.asarray(first | (mirrored.player[mirrored.source] == 2))


def _axis(d: int, count: int) -> Vector:
    return tuple(int(other == d) for other in range(count))

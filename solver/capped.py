"""The controller's winning credits in the game in which energy above a cap is thrown away."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import dropwhile
from operator import lt
from typing import Any, cast

import numpy as np

from arena.claim import Credit, affords
from arena.game import Game
from arena.integers import Array, Vector, exact, magnitude, widened
from arena.machine import ANY, Machine, from_graph
from arena.prepared import Prepared
from solver.board import Board
from solver.dispatch import on_best_engine
from solver.engine import Effort, Engine, Extent, Recapping, Sought
from solver.extraction import Plays, extract
from solver.jumps import Jumps, is_slow
from solver.merging import merged_machine
from solver.nested import Entries, Nested

DEFAULT_BUDGET = 4 << 30


class Scaled:
    """A game with each dimension divided by the gcd of its weights."""

    def __init__(self, game: Prepared) -> None:
        self.game = game
        self.board = Board.of(game)
        self._refills = {d: np.isin(self.board.edge, edges) for d, edges in game.refills.items()}
        columns = [c[~self._refills[d]] if d in self._refills else c for d, c in enumerate(self.board.weight.T)]
        self.unit = tuple(abs(int(np.gcd.reduce(column))) or 1 for column in columns)
        if any(unit > 1 for unit in self.unit):
            self.board = self.board.weighing(exact(-(-self.board.weight // exact(self.unit))))  # refills round up

    def filling(self, levels: Mapping[int, int]) -> Board:
        """The board on which a refill gives at least these levels, which count each dimension's unit."""
        weight = self.board.weight
        for d in self._refills.keys() & levels.keys():
            weight = widened(weight, levels[d]).copy()
            weight[self._refills[d], d] = np.maximum(weight[self._refills[d], d], levels[d])
        return self.board if weight is self.board.weight else self.board.weighing(weight)

    @cached_property
    def worst(self) -> Vector:
        """The most that one edge takes from each dimension, in the game's units."""
        return tuple(max(0, -int(column.min())) for column in self.game.weight.T)

    def jumps_pay(self, board: Board, caps: Credit) -> bool:
        """The gadgets of fair coins are full of short cycles, on which a fixed point would list every level."""
        return is_slow(board, caps) or (self.game.gadgets is not None and self.game.gadgets.fair)

    def needed_alone(self) -> Vector:
        """What each dimension alone needs at the initial state, in the game's units. No smaller cap wins there."""
        jumps, initial = Jumps(self.board, (None,) * len(self.unit)), self.game.initial
        need = jumps.need[initial] * (not jumps.lost[initial])
        return tuple(level * unit for level, unit in zip(need.tolist(), self.unit, strict=True))

    def hopeful_caps(self, held: Credit) -> Iterator[Vector]:
        """The rising caps, without those that cannot hold what one store alone needs at the initial state."""
        needed = [need if cap is None else 0 for cap, need in zip(held, self.needed_alone(), strict=True)]
        return dropwhile(lambda caps: any(map(lt, caps, needed)), self.rising_caps(held))

    def rising_caps(self, held: Credit | None = None) -> Iterator[Vector]:
        """Ever larger caps, in proportion to each dimension's worst loss. A dimension with a `held` cap keeps that.

        The cost of a fixed point climbs steeply with the caps, so they rise gently.
        """
        dimensions = list(zip(held or (None,) * len(self.unit), self.worst, self.unit, strict=True))
        axes = sum(cap is None and loss > 0 for cap, loss, _ in dimensions)
        sixteenths = 16
        last = None
        while True:
            caps = tuple(
                loss // unit * sixteenths // 16 * unit if cap is None else cap for cap, loss, unit in dimensions
            )
            if caps != last:
                yield caps
            if not axes:
                return
            last = caps
            sixteenths += -(-sixteenths // min(axes, 5))


class Capped:
    """The winning credits under one cap for each dimension.

    Unless `everywhere`, the fixed point stops as soon as no credit wins at the initial state.
    """

    def __init__(
        self,
        scaled: Scaled,
        caps: Vector,
        budget: int = DEFAULT_BUDGET,
        engine: str = "",
        everywhere: bool = False,
        threads: int = 1,
        effort: Effort | None = None,
    ) -> None:
        self.scaled = scaled
        self.caps = self._scaled(caps)
        board = scaled.filling(dict(enumerate(self.caps)))
        self.board = board
        watch: Sought = None if everywhere else (scaled.game.initial, *self.caps)
        jumps = Jumps(board, self.caps) if scaled.jumps_pay(board, self.caps) else None

        def solve(engine: Engine[Any]) -> tuple[Nested[Any], Any]:
            nested = Nested(engine, board, logging=False)
            hope = engine.uniform(True) if jumps is None else engine.above(_needs(jumps))
            engine.descend(hope, watch)
            return nested, nested.solved(engine.uniform(False), hope, needed=watch) if board.has_parity else hope

        self._nested, self._region = on_best_engine(
            solve, board, Extent(self.caps), budget, effort or Effort(), engine, threads
        )
        self.front = self._initial_front()

    def _initial_front(self) -> list[Vector]:
        return sorted(map(tuple, self.corners(np.array([self.scaled.game.initial]))[:, 1:].tolist()))

    def can_lower(self, caps: Vector) -> bool:
        """Whether `lower` is possible for these smaller caps, and likely to be faster than starting anew."""
        return isinstance(self._nested.engine, Recapping) and not self.scaled.jumps_pay(self.board, self._scaled(caps))

    def lower(self, caps: Vector, credit: Credit) -> bool:
        """Whether the credit wins under smaller caps. If so these become the caps, and otherwise nothing changes.

        The winning credits only shrink as the caps fall, so the fixed point goes on from the one that is known.
        """
        engine, lower = cast(Recapping[Any], self._nested.engine), self._scaled(caps)
        start = self._starts(np.array([self.scaled.game.initial]), [credit])[0].tolist()
        watch = start[0], *map(min, start[1:], lower)
        nested = Nested(engine, self.board, logging=False)
        engine.recap(lower)
        try:
            region, changed = engine.cut(self._region, self.caps)
            if nested.holds(region, watch):
                engine.descend(region, watch, changed)
            if self.board.has_parity:
                region = nested.solved(engine.uniform(False), region, needed=watch)
            if not nested.holds(region, watch):
                return False
            self.caps, self._nested, self._region = lower, nested, region
        finally:
            if self._nested is not nested:
                engine.recap(self.caps)
        vars(self).pop("entries", None)
        self.front = self._initial_front()
        return True

    def _scaled(self, caps: Vector) -> Vector:
        return tuple(cap // unit for cap, unit in zip(caps, self.scaled.unit, strict=True))

    def wins(self, credit: Credit) -> bool:
        return any(affords(credit, corner) for corner in self.front)

    def winners(self, credit: Credit) -> Array:
        """Whether the credit wins at each state."""
        size = self.scaled.board.size
        rows = np.repeat(self._starts(np.zeros(1, dtype=np.int64), [credit]), size, axis=0)
        rows[:, 0] = np.arange(size)
        return self._nested.engine.holds(self._region, rows)

    def holds(self, states: Array, levels: Array) -> Array:
        """Whether each row of levels wins at its state."""
        credits = np.minimum(levels // exact(self.scaled.unit), exact(self.caps))
        return self._nested.engine.holds(self._region, np.column_stack([states, credits]))

    def _starts(self, states: Array, credits: Sequence[Credit]) -> Array:
        levels = as_rows(credits, len(self.caps)) // exact(self.scaled.unit)
        caps = exact(self.caps)
        return np.column_stack([states, np.where(levels == ANY, caps, np.minimum(levels, caps))])

    def corners(self, states: Array) -> Array:
        """The minimal credits of these states, each a row of a state and a credit."""
        engine = self._nested.engine
        engine.record(self._region, engine.uniform(False), states)
        rows = engine.truncate(0)
        unit = exact((1, *self.scaled.unit))
        return exact(widened(rows, magnitude(rows) * magnitude(unit)) * unit)

    def fronts(self) -> list[list[Vector]]:
        fronts: list[list[Vector]] = [[] for _ in range(self.scaled.board.size)]
        for state, *credit in self.corners(np.arange(len(fronts))).tolist():
            fronts[state].append(tuple(credit))
        return fronts

    @cached_property
    def entries(self) -> Entries:
        """The log from which a machine is read.

        The recursion runs again with logging on. It starts from the known answer, so it has little to discard.
        """
        self._nested.logging = True
        self._nested.solved(self._nested.engine.uniform(False), self._region)
        return self._nested.entries()

    def plays(self, states: Array, credits: Sequence[Credit]) -> Plays:
        """The plays of a controller from each state, with a credit that wins there."""
        return extract(self.board, Extent(self.caps), self.entries, self._starts(states, credits))

    def machine(self, credit: Credit) -> Machine:
        """A machine that wins with a credit for which `wins` holds."""
        game = self.scaled.game
        return merged_machine(game, 1, *self.plays(np.array([game.initial]), [credit]).graph)

    def machine_from_root(self, rooted: Game, credits: Sequence[Credit]) -> Machine:
        """A machine for the game with a new last state, whose edges lead to states that win with these credits."""
        plays = self.plays(rooted.target[len(self.scaled.game.source) :], credits)
        return from_graph(rooted, 1, *plays.from_root(rooted).graph)


def as_rows(credits: Sequence[Credit], count: int) -> Array:
    """The credits as an array, with ANY for an arbitrary amount. Dividing by a unit leaves ANY as it is."""
    rows = [[ANY if amount is None else amount for amount in credit] for credit in credits]
    return exact(rows).reshape(len(credits), count)


def _needs(jumps: Jumps) -> Array:
    states = np.flatnonzero(~jumps.lost)
    return np.column_stack([states, jumps.need[states]])

"""Solves the game in which energy above a cap is thrown away, on the engine that suits it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from arena.claim import Credit, affords
from arena.game import Game
from arena.integers import Array, Vector, exact
from arena.machine import Machine
from solver.board import Board
from solver.extraction import extract
from solver.kernel.binding import LARGEST_CAP, Kernel, TooWide, library, table_bytes
from solver.nested import Entries, FixedPoint
from solver.reference import Reference

ENGINES = ("reference", "lists", "tables")
DEFAULT_BUDGET = 4 << 30


class Scaled:
    """A game with each dimension divided by the gcd of its weights."""

    def __init__(self, game: Game) -> None:
        self.game, board = game, Board.of(game)
        self.unit = tuple(abs(int(np.gcd.reduce(column))) or 1 for column in board.weight.T)
        self.board = board.weighing(exact(board.weight // exact(self.unit))) if set(self.unit) - {1} else board

    def rising_caps(self) -> Iterator[Vector]:
        """Caps in proportion to each dimension's worst loss. Cost climbs steeply with them, so they rise gently."""
        worst = [max(0, -int(column.min())) for column in self.board.weight.T]
        axes = sum(loss > 0 for loss in worst)
        sixteenths, last = 16, None
        while True:
            caps = tuple(loss * sixteenths // 16 * unit for loss, unit in zip(worst, self.unit, strict=True))
            if caps != last:
                yield (last := caps)
            if not axes:
                return
            sixteenths += math.ceil(sixteenths / min(axes, 5))


class Capped:
    """The winning credits under one cap for each dimension.

    Unless `everywhere`, it stops as soon as the initial state has none.
    """

    def __init__(
        self,
        scaled: Scaled,
        caps: Vector,
        budget: int = DEFAULT_BUDGET,
        engine: str = "",
        everywhere: bool = False,
        threads: int = 1,
    ) -> None:
        self.scaled = scaled
        self.caps = tuple(cap // unit for cap, unit in zip(caps, scaled.unit, strict=True))
        watched = -1 if everywhere else scaled.game.initial
        self._point = _fixed_point(scaled.board, self.caps, watched, budget, engine, threads)
        self._entries: Entries | None = None
        self.front = [self._unscaled(credit) for credit in self._point.front(scaled.game.initial)]

    def _unscaled(self, credit: Vector) -> Vector:
        return tuple(amount * unit for amount, unit in zip(credit, self.scaled.unit, strict=True))

    def wins(self, credit: Credit) -> bool:
        return any(affords(credit, corner) for corner in self.front)

    def winning_states(self) -> Array:
        return self._point.winning_states()

    def fronts(self) -> list[list[Vector]]:
        fronts: list[list[Vector]] = [[] for _ in range(self.scaled.board.size)]
        for state, *credit in self._point.corners().tolist():
            fronts[state].append(self._unscaled(tuple(credit)))
        return fronts

    def machine(self, credit: Credit) -> Machine:
        """A machine that wins with a credit for which `wins` holds."""
        self._entries = self._entries or self._point.entries()
        have = zip(credit, self.scaled.unit, self.caps, strict=True)
        start = tuple(cap if amount is None else min(cap, amount // unit) for amount, unit, cap in have)
        return extract(self.scaled.game, self.scaled.board, self.caps, self._entries, start)

    def machine_from_root(self, rooted: Game) -> Machine:
        """A machine for the game with a new last state, whose edges each give a winning credit."""
        entries = self._entries = self._entries or self._point.entries()
        board, zero = Board.of(rooted), (0,) * len(self.caps)
        credit = np.vstack([entries.credit, np.zeros((1, len(zero)), dtype=np.int64)])
        entries = Entries(
            np.append(entries.state, rooted.initial), credit, np.append(entries.limit, len(entries.limit))
        )
        return extract(rooted, board.weighing(board.weight // exact(self.scaled.unit)), self.caps, entries, zero)


def _fixed_point(board: Board, caps: Vector, watched: int, budget: int, engine: str, threads: int) -> FixedPoint[Any]:
    """`engine` may name one of `ENGINES`, followed by a slash and an instruction set."""
    engine, _, instructions = engine.partition("/")
    if engine == "reference" or library() is None or max(caps, default=0) > LARGEST_CAP:
        return FixedPoint(Reference(board, caps), board, watched)
    size = table_bytes(caps)
    tables_fit = size is not None and size * board.size * (3 if board.has_parity else 1) < 0.8 * budget
    instructions = instructions or "avx512"
    if engine != "tables" or not tables_fit:
        patience = _table_work(board, caps) if tables_fit and not engine else 0
        try:
            point = FixedPoint(
                kernel := Kernel(board, caps, False, budget, patience, instructions, threads), board, watched
            )
            kernel.call("kernel_persevere")
            return point
        except TooWide:
            del kernel
    return FixedPoint(Kernel(board, caps, True, budget, 0, instructions, threads), board, watched)


def _table_work(board: Board, caps: Vector) -> int:
    """Roughly what updating one table costs, in the units in which lists count their work."""
    *rest, columns, value = 0, *sorted(caps)
    vectors = math.prod(cap + 1 for cap in rest) * ((columns + 1) * (1 if value < 255 else 2) // 64 + 1)
    return (30 + vectors // 5) * (1 + len(board.source) // board.size)

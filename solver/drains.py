"""Finds the opponents that track some levels, and meanwhile drain the stores that have no cap.

Such an opponent plays an energy game of its own. Its bank gains what a weighting of those stores loses, less a small
toll at each step. If the bank never runs out, then every cycle drains. The bank is one more dimension of the fixed
point of `ceilings.py`, so no level is ever listed. A proof needs only the ceilings, and not the bank.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations_with_replacement, count, pairwise
from typing import Any

import numpy as np

from arena.claim import Credit
from arena.integers import Array, Vector, exact, magnitude, spans, weighted, widened
from solver.board import Board
from solver.capped import Scaled
from solver.ceilings import Losing
from solver.dispatch import on_best_engine
from solver.engine import Effort, Engine, Extent, TooMuchEffort
from solver.nested import Entries


@dataclass(frozen=True)
class Bank:
    """The terms of the opponent's energy game. Its step is the most that one edge changes the weighted stores."""

    weighting: Vector  # of the game's weights
    fineness: int  # the toll is a step divided by this
    steps: int  # that the bank can hold
    odd: int = -1  # odd priorities up to this fill the bank and even ones below it empty it, so plays lose either way


def weightings(scaled: Scaled, dimensions: Sequence[int]) -> Iterator[Vector]:
    """Every weighting of these dimensions, the simplest first. Shares count in each dimension's worst loss."""
    largest = max(scaled.worst[d] for d in dimensions)
    yield from (tuple(int(d == axis) for d in range(len(scaled.worst))) for axis in dimensions)
    for total in count(2) if len(dimensions) > 1 else ():
        for shares in _summing_to(total, len(dimensions)):
            if math.gcd(*shares) == 1:
                share = dict(zip(dimensions, shares, strict=True))
                yield tuple(
                    share[d] * (64 * largest // loss) if d in share else 0 for d, loss in enumerate(scaled.worst)
                )


def _summing_to(total: int, parts: int) -> Iterator[Vector]:
    for cuts in combinations_with_replacement(range(total + 1), parts - 1):
        yield tuple(high - low for low, high in pairwise((0, *cuts, total)))


class Draining(Losing):
    """What the opponent wins by the tracked dimensions, and by each drain that has been added."""

    def beats(self, credit: Credit, banks: Sequence[Bank], effort: int) -> bool:
        """Adds banks until the credit is lost at the initial state, or none adds any more. Each gets this effort."""
        waiting, initial = list(banks), np.array([self.scaled.game.initial])
        while not self.loses(initial, [credit])[0]:
            if not waiting:
                return False
            with suppress(TooMuchEffort):
                if self._add(bank := waiting.pop(0), Effort(effort)):
                    waiting += [other for other in banks if other != bank and other not in waiting]
        return True

    def _add(self, bank: Bank, effort: Effort) -> bool:
        """Adds what the opponent wins with this bank, and all that it can force from there. Says whether any is new."""
        board, box = self._with_bank(bank)
        entries, lost = self.entries, self._corners()
        floor = np.column_stack([lost, np.zeros(len(lost), dtype=np.int64)])
        hope = np.zeros((board.size, 1 + len(box.caps)), dtype=np.int64)
        hope[:, 0], hope[:, -1] = np.arange(board.size), 1  # a bank of 0 marks the plays that need none

        def solve(engine: Engine[Any]) -> Entries:
            region, known = engine.above(np.vstack([hope, floor])), engine.above(floor)
            engine.shrink(region, known, np.arange(board.size))
            engine.record(region, known, np.arange(board.size))
            rows = engine.truncate(0)
            rows = rows[np.argsort(rows[:, -1], kind="stable")]  # so a play goes to the cover that needs least bank
            edge = _moves(engine, region, board, box, rows)
            return Entries(rows[:, 0].astype(np.int64), rows[:, 1:-1], np.full(len(rows), len(rows)), edge)

        block = on_best_engine(solve, board, box, self.budget, effort, self.engine, 1)
        if len(block.state):
            self.go_on(entries.then(block), np.vstack([lost, np.column_stack([block.state, block.credit])]), effort)
            self.weightings.insert(0, bank.weighting)
        return len(block.state) > 0

    def _corners(self) -> Array:
        """The least lost debts, each a row with its state. The log must have been read."""
        engine = self.nested.engine
        engine.record(self.region, engine.uniform(False), np.arange(self.board.size))
        return engine.truncate(0)

    def _with_bank(self, bank: Bank) -> tuple[Board, Extent]:
        game, board = self.scaled.game, self.board
        gain, endless = weighted(game.weight[board.edge], bank.weighting), game.endless(board.edge)
        emptied = (
            np.zeros(len(gain), dtype=bool) if endless is None else endless[:, exact(bank.weighting) > 0].any(axis=1)
        )
        gain = np.where(emptied, 0, gain)
        step = magnitude(gain) or 1
        most = step * bank.fineness * bank.steps + 2
        earned = -widened(gain, 2 * most) * bank.fineness - step
        priority = self.scaled.board.priority[board.source]
        earned[emptied] = -most
        earned[priority <= bank.odd] = np.where(priority % 2, 1, -1)[priority <= bank.odd].astype(earned.dtype) * most
        box = Extent((*self.box.caps, most), True, (*self.box.bottomless, True), banked=True)
        return board.weighing(exact(np.column_stack([board.weight, earned]))), box


def _moves(engine: Engine[Any], region: Any, board: Board, box: Extent, rows: Array) -> Array:
    """For each row, which is a state and amounts, the position of an edge that stays in the region."""
    state = rows[:, 0].astype(np.int64)
    row, edge = spans(board.start[state], np.diff(board.start)[state])
    before = widened(rows[row, 1:], max(box.caps) + magnitude(board.weight))
    after = np.minimum(np.maximum(before + board.weight[edge], 0), exact(box.caps))
    after[(before == 0) & np.array(box.bottomless)] = 0
    stays = engine.holds(region, np.column_stack([board.target[edge], after]))
    moves = board.start[state]
    moves[row[stays]] = edge[stays]
    return moves

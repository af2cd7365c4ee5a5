"""The `Engine` for one dimension. A region is one array, with the least amount in each state's set."""

import numpy as np

from arena import efforts
from arena.compiled import run_loop
from arena.integers import Array, Vector
from solver.board import Board
from solver.engine import CALL_EFFORT, Effort, Extent, Sought, TooMuchEffort
from solver.kernel.binding import LARGEST_CAP, word_weights
from solver.level_loops import Worklist

_NOTHING = np.zeros(0, dtype=np.int64)


class Levels:
    def __init__(self, board: Board, box: Extent, effort: Effort) -> None:
        self._board, self._effort = board, effort
        self._empty = box.caps[0] + (not box.debts)  # with debts, the empty set holds the debt that has run out
        self._log: list[Array] = []  # pieces, each with rows of a state and an amount
        self._logged = 0
        edges = board.player.astype(np.int8), board.start, board.target, word_weights(board).ravel()
        queue = np.empty(board.size, dtype=np.int32), np.zeros(board.size, dtype=np.int8)
        self._worklist = run_loop(
            Worklist, *edges, board.incoming[0], board.predecessors, *queue, effort.left, box.debts, any(box.bottomless)
        )

    def uniform(self, full: bool) -> Array:
        return np.full(self._board.size, 0 if full else self._empty)

    def above(self, rows: Array) -> Array:
        region = self.uniform(False)
        np.minimum.at(region, *rows.astype(np.int64).T)
        return region

    def holds(self, region: Array, rows: Array) -> Array:
        states, amounts = rows.astype(np.int64).T
        return np.asarray(region[states] <= amounts)

    def patched(self, region: Array, patch: Array, states: Array) -> Array:
        copy = region.copy()
        copy[states] = patch[states]
        return copy

    def differing(self, smaller: Array, larger: Array) -> Array:
        return np.flatnonzero(smaller != larger)

    def recap(self, caps: Vector) -> None:
        self._empty = caps[0] + 1

    def cut(self, region: Array, before: Vector) -> tuple[Array, Array]:
        return np.minimum(region, self._empty), np.flatnonzero((region >= self._empty) & (region <= before[0]))

    def descend(self, region: Array, watch: Sought = None, changed: Array | None = None) -> None:
        self._settle(region, self.uniform(False), changed, False, False, watch)

    def shrink(self, region: Array, floor: Array, changed: Array) -> None:
        self._settle(region, floor, changed, False, False, None)

    def grow(self, region: Array, ceiling: Array, changed: Array, logging: bool, watch: Sought = None) -> None:
        self._settle(region, ceiling, changed, True, logging, watch)

    def _settle(
        self, region: Array, bound: Array, changed: Array | None, grow: bool, logging: bool, watch: Sought
    ) -> None:
        self._effort.spend(CALL_EFFORT + self._board.size)
        first = self._board.first_updates(self._board.size if changed is None else len(changed))
        run_loop(self._worklist.begin, region, first, _NOTHING if changed is None or len(first) else changed)
        while self._worklist.waiting:
            log = np.empty(2 * self._board.size + 1024, dtype=np.int64) if logging else _NOTHING
            count = run_loop(self._worklist.settle, bound, self._empty, grow, log, *(watch or (-1, 0)))
            self._append(log[:count].reshape(-1, 2).copy())
            self._effort.spend(0)

    def record(self, region: Array, known: Array, states: Array) -> None:
        states = states[region[states] < known[states]]
        self._append(np.column_stack([states, region[states]]))

    def _append(self, rows: Array) -> None:
        if len(rows):
            self._log.append(rows)
            self._logged += len(rows)

    def log_size(self) -> int:
        return self._logged

    def truncate(self, size: int) -> Array:
        pieces = [_NOTHING.reshape(0, 2)]
        while self._logged > size:
            pieces.append(self._log.pop())
            self._logged -= len(pieces[-1])
        rows, kept = np.vstack(pieces[::-1]), size - self._logged
        self._append(rows[:kept])
        return rows[kept:]


def swept_levels(board: Board, weight: Array, cap: int) -> Array | None:
    """The least winning levels under a cap in one dimension, if a few sweeps find them. Above the cap means lost.

    On a long time series that is usual, and far quicker than fast value iteration, which needs many rounds there.
    """
    if board.sweep is None or cap > LARGEST_CAP:
        return None
    effort = Effort(CALL_EFFORT + efforts.SWEEPS_AN_EDGE * len(board.source))
    engine = Levels(board.weighing(weight[:, None]), Extent((cap,)), effort)
    try:
        engine.descend(levels := engine.uniform(True))
    except TooMuchEffort:
        return None
    return levels

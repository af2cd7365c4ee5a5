"""Covers the weightings with cells, each with a memoryless strategy that gains at all of its corners.

A cell without such a strategy is halved along its longest side. The halving ends, unless it comes to a weighting under
which the controller cannot gain three times the margin. Arithmetic is in floating point, whose errors are far below the
margin.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from arena import efforts
from arena.integers import Array, exact
from solver import steering_loops
from solver.board import Board
from solver.energy import least_credits

Corner = tuple[float, ...]  # a weighting of sum 1
Cell = tuple[int, tuple[Corner, ...]]  # the halves of the cell numbered n are 2n and 2n + 1
Choice = bytes  # a strategy, as 32-bit edge positions; -1 at the opponent's states

_CALL = 1_000  # the effort of a call from Python, where a step of a loop counts 1


@dataclass
class Growth:
    """The state of a search for cells: those still open, those that were split, and those that have a strategy.

    `thin` is a corner at which the controller cannot gain enough, which ends the search.
    """

    open: deque[Cell]
    splits: dict[int, tuple[int, int]] = field(default_factory=dict)
    leaves: dict[int, Choice] = field(default_factory=dict)
    # Corner of an open cell -> strategies that gain there.
    good: dict[Corner, dict[Choice, None]] = field(default_factory=dict)
    thin: Corner | None = None
    effort: int = 0


Together = Callable[[Sequence[Callable[[], Growth]]], list[Growth]]


def in_turn(jobs: Sequence[Callable[[], Growth]]) -> list[Growth]:
    return [job() for job in jobs]


def _views(*arrays: Array) -> list[Any]:
    """The arrays as the memoryviews that `run_loop` would pass. They are made once, since the loops run many times."""
    return [array.data for array in arrays]


class Cover:
    """The search for cells on one board. `earnings` has a row for each edge of the board, in units of the margin."""

    def __init__(self, board: Board, earnings: Array) -> None:
        self.board, self.earnings = board, earnings
        self._surplus, self._gain = _views((earnings - 1.25).ravel(), np.zeros(earnings.size))
        self.sides = list(combinations(range(earnings.shape[1]), 2))
        in_start, in_edge = board.incoming
        size, in_source = board.size, board.source[in_edge]
        self._level, queue = np.zeros(size * earnings.shape[1]), np.zeros(2 * size, dtype=np.int64)
        (self._queue,) = _views(queue)
        self._backwards = [*_views(board.start, in_start, in_edge, in_source), self._surplus]
        work = np.zeros(len(in_edge)), np.zeros(size), np.zeros(size, np.int64), queue, np.zeros(size, np.int64)
        self._work = _views(*work)
        self._layout = _views(board.player.astype(np.int64), board.start, board.target, in_start, in_source)
        self._blank = np.where(board.player == 1, board.start[:-1], -1).astype(np.int32)

    def search(self, together: Together = in_turn) -> Generator[int, None, Growth]:
        """Searches in rounds, and yields the effort of each. Running a round's halves in parallel changes no result."""
        count = self.earnings.shape[1]
        whole = Growth(deque([(1, tuple(tuple(row) for row in np.eye(count).tolist()))]))
        while whole.open and whole.thin is None:
            cells, quota = list(whole.open), whole.effort // 4 + 1
            if whole.effort < efforts.STEERING_ALONE or len(cells) < 4:
                parts = [_Round(self, cells, whole.good).run(quota)]
            else:
                halves = cells[: len(cells) // 2], cells[len(cells) // 2 :]
                parts = together([partial(_Round(self, half, whole.good).run, quota) for half in halves])
            whole.open, whole.good = deque(), {}
            for part in parts:
                whole.open += part.open
                whole.splits |= part.splits
                whole.leaves |= part.leaves
                for corner, choices in part.good.items():
                    whole.good.setdefault(corner, {}).update(choices)
                whole.thin = whole.thin or part.thin
                whole.effort += part.effort
            yield sum(part.effort for part in parts)
        return whole

    def test(self, choice: Choice, corner: Corner) -> int:
        arguments: list[Any] = [*self._backwards, memoryview(choice).cast("i"), np.array(corner).data, *self._work]
        return steering_loops.gains_always(*arguments)

    def compromise(self, corners: Sequence[Corner]) -> tuple[Choice, int]:
        (flat,) = _views(np.array(corners).ravel())
        steering_loops.weigh(self._surplus, flat, self._gain, len(corners))
        choice = self._blank.copy()
        self._level[:] = 0
        arguments: list[Any] = [
            *self._layout,
            self._gain,
            *_views(self._level, choice),
            self._queue,
            efforts.COMPROMISE_SWEEPS * self.board.size,
        ]
        steps = steering_loops.compromise(*arguments)
        return choice.tobytes(), steps

    def solve(self, corner: Corner) -> tuple[Choice, Array]:
        """The best strategy for three times the margin, and the states from which it is not gained."""
        gain = np.floor(4 * ((self.earnings * corner).sum(axis=1) - 3))
        found = least_credits(
            self.board, gain.astype(np.int64) if abs(gain).max() < 2**60 else exact([*map(int, gain)])
        )
        return np.where(self.board.player == 1, found.choice, -1).astype(np.int32).tobytes(), found.lost


class _Round:
    def __init__(self, cover: Cover, cells: Sequence[Cell], good: dict[Corner, dict[Choice, None]]) -> None:
        self.cover, self.growth = cover, Growth(deque(cells))
        self.good = {corner: dict(choices) for corner, choices in good.items()}
        self.bad: set[tuple[Choice, Corner]] = set()
        self.solved: set[Corner] = set()

    def run(self, quota: int) -> Growth:
        growth = self.growth
        while growth.open and growth.effort < quota and growth.thin is None:
            number, corners = growth.open.popleft()
            if choice := self._strategy(corners, deep=number.bit_length() > 5 * len(corners)):
                growth.leaves[number] = choice
            elif growth.thin is None:
                i, j = max(self.cover.sides, key=lambda pair: math.dist(corners[pair[0]], corners[pair[1]]))
                middle = tuple((a + b) / 2 for a, b in zip(corners[i], corners[j], strict=True))
                growth.splits[number] = i, j
                growth.open.append((2 * number, (*corners[:j], middle, *corners[j + 1 :])))
                growth.open.append((2 * number + 1, (*corners[:i], middle, *corners[i + 1 :])))
        growth.good = {corner: self.good.get(corner, {}) for _, corners in growth.open for corner in corners}
        return growth

    def _strategy(self, corners: Sequence[Corner], deep: bool) -> Choice | None:
        """A strategy that gains at all the corners, or None if the cell must be halved.

        It tries a neighbour's strategy, a compromise, and the best at a corner. Only the last is sure to suit a tiny
        cell.
        """
        votes: Counter[Choice] = Counter()
        for corner in corners:
            votes.update(self.good.setdefault(corner, {}).keys())
        tried = 0
        for choice, _ in votes.most_common():
            if tried >= efforts.NEIGHBOURS_TRIED:
                break
            if any((choice, corner) in self.bad for corner in corners):
                continue
            tried += 1
            if self._holds(choice, corners):
                return choice
        choice, steps = self.cover.compromise(corners)
        self.growth.effort += 2 * _CALL + abs(steps) * len(corners) // 2
        if steps > 0:
            for corner in corners:
                self.good[corner][choice] = None
            return choice
        if self._holds(choice, corners):
            return choice
        for corner in corners:
            if corner not in self.solved and (deep or not self.good[corner]):
                self.solved.add(corner)
                choice, lost = self.cover.solve(corner)
                self.growth.effort += 10 * _CALL + 50 * self.cover.board.size
                if lost.any():
                    self.growth.thin = corner
                    return None
                self.good[corner][choice] = None
                return choice if self._holds(choice, corners) else None
        return None

    def _holds(self, choice: Choice, corners: Sequence[Corner]) -> bool:
        for corner in corners:
            if choice not in self.good[corner]:
                steps = self.cover.test(choice, corner)
                self.growth.effort += _CALL // 4 + abs(steps)
                if steps < 0:
                    self.bad.add((choice, corner))
                    return False
                self.good[corner][choice] = None
        return True

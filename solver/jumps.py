"""Jumps over slow drains, which a fixed point would follow one lap at a time.

Each dimension alone and without a cap has least credits, which fast value iteration finds whatever their size. No
smaller credit wins the real game. An edge that no level under the cap can then afford is as good as an edge into a
trap, which may raise the least credits again. In one dimension without priorities this ends at the exact answer.
"""

from dataclasses import dataclass, replace

import numpy as np

from arena import efforts
from arena.claim import Credit
from arena.integers import Array, magnitude, widened
from arena.machine import ANY
from solver.board import Board
from solver.energy import least_credits
from solver.levels import swept_levels
from solver.parity import solve_parity


@dataclass(frozen=True)
class Stage:
    """At these states the opponent wins without memory, while one dimension is at most its ceiling there.

    A play runs out, or reaches an earlier stage, or stays in this one and loses there with any credit.
    """

    states: Array
    dimension: int
    ceiling: Array  # the ceiling at each of the states, or ANY
    edge: Array  # the position of the opponent's choice


def is_slow(board: Board, caps: Credit) -> bool:
    """Whether a drain could take so many laps that jumping pays."""
    return any(
        cap is not None and cap > 16 * board.size + 1000 and swept_levels(board, board.weight[:, d], cap) is None
        for d, cap in enumerate(caps)
    )


class Jumps:
    """Lower bounds on the winning credits.

    No credit below `need` wins at a state, and none at all where `lost`. The `stages` give the opponent's strategy for
    that.
    """

    def __init__(self, board: Board, caps: Credit) -> None:
        self._size = board.size
        self._caps = caps
        self._board = _with_trap(board)
        self.stages: list[Stage] = []
        self.lost = np.append(np.zeros(board.size, dtype=bool), True)
        bound = 4 * (magnitude(board.weight) + 1) * (board.size + 1)
        self.need = widened(np.zeros((board.size + 1, len(caps)), dtype=np.int64), bound)
        for _ in range(efforts.JUMP_ROUNDS):
            if not any(self._energy(d) for d in range(len(caps))) and not self._parity():
                break
        self.lost = self.lost[:-1]
        self.need = self.need[:-1]

    def _energy(self, d: int) -> bool:
        board = self._board
        found = least_credits(board, board.weight[:, d])
        level = np.where(found.lost, 0, found.level).astype(self.need.dtype)
        states = np.flatnonzero(~self.lost & (found.lost | (level > self.need[:, d])))
        self._add(Stage(states, d, np.where(found.lost, ANY, level - 1)[states], found.choice[states]))
        self.need[:, d] = level
        self.lost |= found.lost
        doomed = self.lost[board.target]
        cap = self._caps[d]
        if cap is not None:
            after = level[board.target]
            doomed |= np.maximum(after, after - board.weight[:, d]) > min(
                cap, magnitude(level) + magnitude(board.weight)
            )
            self.lost |= level > min(cap, magnitude(level))
        return self._trap(doomed)

    def _parity(self) -> bool:
        if not self._board.has_parity:
            return False
        for d in range(len(self._caps)):
            found = solve_parity(self._board, self._board.weight[:, d])
            states = np.flatnonzero(~self.lost & (found.winner == 2))
            if len(states):
                self._add(Stage(states, d, np.full(len(states), ANY), found.choice[states]))
                self.lost[states] = True
                self._trap(self.lost[self._board.target])
                return True
        return False

    def _add(self, stage: Stage) -> None:
        if len(stage.states):
            self.stages.append(stage)

    def _trap(self, doomed: Array) -> bool:
        """Sends these edges, and those of lost states, to the trap. Says whether any is new."""
        board = self._board
        target = np.where(doomed | self.lost[board.source], self._size, board.target)
        if np.array_equal(target, board.target):
            return False
        self._board = replace(board, target=target)
        return True


def _with_trap(board: Board) -> Board:
    """The board with a last state that drains every dimension."""
    return Board(
        np.append(board.player, 1),
        np.append(board.priority, 0),
        np.append(board.source, board.size),
        np.append(board.target, board.size),
        np.vstack([board.weight, np.full((1, board.weight.shape[1]), -1)]),
        np.append(board.edge, -1),
    )

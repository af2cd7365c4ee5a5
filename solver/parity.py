"""Zielonka's algorithm, for parity alone or together with one dimension of energy."""

import math
from dataclasses import dataclass

import numpy as np

from arena import efforts
from arena.compiled import run_loop
from arena.integers import WORD, Array, exact, magnitude, widened
from solver import propagation
from solver.board import Board
from solver.energy import least_credits
from solver.recursion import Recursive, unwound

_SLOW_EDGES = 20_000  # beyond this many, ties are not broken with integers longer than a word


@dataclass(frozen=True)
class Regions:
    """The winner of each state, and the position of its edge.

    With energy, only the opponent's edges are sure to win.
    """

    winner: Array
    choice: Array


class Attractors:
    """Takes attractors out of a subgame, and notes the edges by which they attract."""

    def __init__(self, board: Board) -> None:
        self.board, self.choice = board, board.start[:-1].copy()
        self.inside = np.ones(board.size, dtype=np.int8)
        in_start, in_edge = board.incoming
        self._layout = board.player.astype(np.int8), board.start, board.target, in_start, in_edge, board.predecessors
        self._escapes, self._queue = np.empty(board.size, dtype=np.int64), np.empty(2 * board.size, dtype=np.int64)

    def remove(self, player: int, goal: Array) -> Array:
        self._queue[: len(goal)] = goal
        work = self.inside, self._escapes, self.choice, self._queue
        return self._queue[: run_loop(propagation.attract, *self._layout, *work, len(goal), player)].copy()

    def remaining(self, states: Array) -> Array:
        return np.asarray(states[self.inside[states] == 1])


def least_priorities(board: Board, states: Array) -> tuple[int, Array]:
    """Whom the least priority favours, and the states before any that favours the other player."""
    priority = board.priority[states]
    odd = int(priority.min()) & 1
    return 1 + odd, states[priority < priority.min(where=priority & 1 != odd, initial=WORD)]


def solve_parity(board: Board, weight: Array | None = None) -> Regions:
    """Every state's winner, with any credit if there is a weight."""
    try:
        return _Zielonka(board, weight).regions()
    except _Exponential:
        found = least_credits(board, _signed_priorities(board, np.zeros(len(board.source), dtype=np.int64)))
        return Regions(np.where(found.lost, 2, 1), found.choice)


class _Exponential(Exception):
    """Raised when the recursion takes too many calls, as on some families of games.

    Value iteration then takes over.
    """


class _Zielonka(Attractors):
    def __init__(self, board: Board, weight: Array | None) -> None:
        super().__init__(board)
        self.weight, self.winner = weight, np.ones(board.size, dtype=np.int8)
        self.calls_left = min(efforts.ZIELONKA_CALLS, 500 + 5 * board.size) + 20 * int(board.priority.max())

    def regions(self) -> Regions:
        states = np.arange(self.board.size)
        if self.weight is not None:
            self.winner[self.remove(2, self._drained(states))] = 2
        if self.weight is None or self.board.has_parity:
            unwound(self._solve(self.remaining(states)))
        return Regions(self.winner, self.choice)

    def _solve(self, states: Array) -> Recursive[None]:
        """Decides a subgame, which `inside` marks both before and after."""
        everything = states
        while len(states):
            self.calls_left -= 1
            if self.calls_left < 0 and self.weight is None:
                raise _Exponential
            player, top = least_priorities(self.board, states)
            self._stay(top)
            attracted = self.remove(player, top)
            rest = self.remaining(states)
            yield self._solve(rest)
            self.inside[attracted], self.winner[attracted] = 1, player
            conceded = rest[self.winner[rest] != player]
            if not len(conceded) and player == 1 and self.weight is not None:
                conceded = self._drained(states)
            if not len(conceded):
                break
            taken = self.remove(3 - player, conceded)
            self.winner[taken] = 3 - player
            if len(taken) == len(conceded) and self.weight is None:  # solving the rest again would give the same
                self._stay(top)
                break
            states = self.remaining(states)
        self.inside[everything] = 1

    def _stay(self, states: Array) -> None:
        run_loop(propagation.stay_inside, self.board.start, self.board.target, self.inside, self.choice, states)

    def _drained(self, states: Array) -> Array:
        """Where the opponent can make every cycle negative, or of weight 0 with an odd least priority."""
        assert self.weight is not None
        subgame, edges = self.board.within(states)
        found = least_credits(subgame, ties_broken(subgame, self.weight[edges]))
        self.choice[states[found.lost]] = edges[found.choice[found.lost]]
        return np.asarray(states[found.lost])


def ties_broken(board: Board, weight: Array) -> Array:
    """Weights under which a simple cycle keeps its sign, and one of weight 0 takes that of its least priority."""
    counts = np.bincount(board.priority).tolist()
    if not board.has_parity or (len(counts) > 8 and len(weight) > _SLOW_EDGES):
        return weight
    scale = math.prod(count + 1 for count in counts)
    bound = (magnitude(weight) + 1) * scale
    if 4 * bound * (board.size + 1) ** 2 >= WORD and len(weight) > _SLOW_EDGES:
        return weight
    return _signed_priorities(board, weight)


def _signed_priorities(board: Board, weight: Array) -> Array:
    counts = np.bincount(board.priority).tolist()
    scale = math.prod(count + 1 for count in counts)
    bound = (magnitude(weight) + 1) * scale
    bonus, unit = [], scale
    for priority, count in enumerate(counts):
        unit //= count + 1
        bonus.append(-unit if priority % 2 else unit)
    return np.asarray(widened(weight, bound) * scale + exact(bonus)[board.priority[board.source]])

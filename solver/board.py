"""A game laid out for the solver, with edges sorted by their source."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arena import efforts
from arena.compiled import run_loop
from arena.game import Game
from arena.integers import Array, grouped
from solver import level_loops

_BACK_EDGES = 8  # a game counts as one way if at most one edge in this many leads back
_SWEEP_SHARE = 64  # a sweep pays once one state in this many has changed


@dataclass(frozen=True)
class Board:
    player: Array
    priority: Array  # small numbers with the order and the parities of the game's
    source: Array
    target: Array
    weight: Array
    edge: Array  # each edge's index in the game

    @staticmethod
    def of(game: Game) -> Board:
        """The board shares the game's arrays where their edges are sorted already, so it must not write to them."""
        (start, order), edges = game.outgoing, (game.source, game.target, game.weight)
        is_sorted = np.all(game.source[1:] >= game.source[:-1])
        source, target, weight = (np.ascontiguousarray(each) if is_sorted else each[order] for each in edges)
        board = Board(game.player, _compressed(game.priority), source, target, weight, order)
        vars(board).update(start=start)
        return board

    @property
    def size(self) -> int:
        return len(self.player)

    @cached_property
    def start(self) -> Array:
        return np.append(0, np.cumsum(np.bincount(self.source, minlength=self.size)))

    @cached_property
    def incoming(self) -> tuple[Array, Array]:
        return grouped(self.target, self.size)

    @cached_property
    def predecessors(self) -> Array:
        """The source of each edge in `incoming`."""
        return np.asarray(self.source[self.incoming[1]])

    @cached_property
    def sweep(self) -> Array | None:
        """In a large game that is mostly one way, such as a time series, the states from its end to its beginning.

        In that order nearly every state comes after its successors, so one pass does most of a fixed point.
        """
        if self.size < efforts.SWEPT_STATES:
            return None
        missing = np.bincount(self.target[self.target != self.source], minlength=self.size)
        met, order = np.zeros(2 * self.size, dtype=np.int32), np.empty(self.size, dtype=np.int64)
        work = missing, met, order, len(self.source) // _BACK_EDGES
        return order[::-1].copy() if run_loop(level_loops.forward_order, self.start, self.target, *work) else None

    def first_updates(self, changed: int) -> Array:
        """All states, in the order in which a fixed point should begin once so many have changed. Empty if few have.

        Without a sweep, one player's states come before the other's. Where the players alternate, each update then
        sees only fresh successors.
        """
        if _SWEEP_SHARE * changed >= self.size and self.sweep is not None:
            return self.sweep
        if changed < self.size:
            return self.source[:0]
        return np.append(np.flatnonzero(self.player == 1), np.flatnonzero(self.player == 2))

    @cached_property
    def has_parity(self) -> bool:
        return bool(np.any(self.priority & 1))

    def weighing(self, weight: Array) -> Board:
        return self._with_same_edges(weight=weight)

    def mirrored(self) -> Board:
        """The board on which player 1 is the opponent, who wants the other parity and gains what the edges lose."""
        return self._with_same_edges(player=3 - self.player, priority=self.priority + 1, weight=-self.weight)

    def _with_same_edges(self, **fields: Array) -> Board:
        board = replace(self, **fields)
        vars(board).update(start=self.start, incoming=self.incoming, predecessors=self.predecessors, sweep=self.sweep)
        return board

    def within(self, states: Array, allowed: Array | bool = True) -> tuple[Board, Array]:
        """The subgame on sorted states that each keep an allowed edge, and the positions of its edges here."""
        if len(states) == self.size and allowed is True:
            return self, np.arange(len(self.source))
        number = np.full(self.size, -1)
        number[states] = np.arange(len(states))
        kept = np.flatnonzero((number[self.source] >= 0) & (number[self.target] >= 0) & allowed)
        ends = number[self.source[kept]], number[self.target[kept]]
        return Board(self.player[states], self.priority[states], *ends, self.weight[kept], self.edge[kept]), kept

    def best_edges(self, score: Array) -> Array:
        """For each state, the position of its first edge with the highest score."""
        best = np.flatnonzero(score == np.maximum.reduceat(score, self.start[:-1])[self.source])
        return best[np.searchsorted(best, self.start[:-1])]


def _compressed(priority: Array) -> Array:
    small = priority.max() < 4 * len(priority) + 100
    values = np.flatnonzero(np.bincount(priority.astype(np.int64))) if small else np.unique(priority)
    parity = (values % 2).astype(np.int64)
    return np.asarray(np.cumsum(np.diff(parity, prepend=0) != 0)[np.searchsorted(values, priority)], dtype=np.int64)

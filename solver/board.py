"""A game laid out for the solver, with edges sorted by their source."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arena.game import Game
from arena.integers import Array, grouped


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
        order = game.outgoing[1]
        return Board(
            game.player, _compressed(game.priority), game.source[order], game.target[order], game.weight[order], order
        )

    @property
    def size(self) -> int:
        return len(self.player)

    @cached_property
    def start(self) -> Array:
        return np.append(0, np.cumsum(np.bincount(self.source, minlength=self.size)))

    @cached_property
    def incoming(self) -> tuple[Array, Array]:
        return grouped(self.target, self.size)

    @property
    def has_parity(self) -> bool:
        return bool(np.any(self.priority % 2))

    def weighing(self, weight: Array) -> Board:
        board = replace(self, weight=weight)
        vars(board).update(start=self.start, incoming=self.incoming)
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

"""The freedom that a game leaves its controller: at a state with levels, the edges after which it is still won."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from arena.integers import Array, grouped, spans
from arena.prepared import Prepared
from solver.capped import Capped

_CORNERS_AT_ONCE = 1 << 20


class Positions(NamedTuple):
    state: Array
    levels: Array  # a row for each position

    def at(self, which: Array) -> "Positions":
        return Positions(self.state[which], self.levels[which])


def joined(*parts: Positions) -> Positions:
    return Positions(*map(np.concatenate, zip(*parts, strict=True)))


class Freedom:
    """`capped` has solved the game at every state. Every dimension has a cap, and every number fits 64 bits."""

    def __init__(self, game: Prepared, capped: Capped) -> None:
        self.game, self._capped, self.caps = game, capped, np.array(game.caps, dtype=np.int64)

    def leaving(self, state: Array) -> tuple[Array, Array]:
        """Each edge from these states, as the index of its state and its own number."""
        start, edges = self.game.outgoing
        index, position = spans(start[state], self.game.degree[state])
        return index, edges[position]

    def after(self, levels: Array, edge: Array) -> Positions:
        """The opponent takes the low end of a range."""
        return Positions(self.game.target[edge], np.minimum(levels + self.game.weight[edge], self.caps))

    def is_won(self, positions: Positions) -> Array:
        return np.asarray(
            (positions.levels >= 0).all(axis=1) & self._capped.holds(positions.state, np.maximum(positions.levels, 0))
        )

    def makes_progress(self, positions: Positions, edge: Array) -> Array:
        """Whether the solver's log allows each edge at its position, which is won. Such edges alone meet every goal."""
        ahead = self._rank(self.after(positions.levels, edge))
        return np.asarray(ahead < self._capped.entries.limit[self._rank(positions)])

    @cached_property
    def _log(self) -> tuple[Array, Array, Array]:
        entries = self._capped.entries
        first, order = grouped(entries.state, self.game.size)
        return first, order, entries.credit[order] * np.array(self._capped.scaled.unit, dtype=np.int64)

    def _rank(self, positions: Positions) -> Array:
        """The earliest entry of the log that each position affords, or else the length of the log."""
        first, order, corners = self._log
        rank, count = np.full(len(positions.state), len(order)), np.diff(first)[positions.state]
        for part in np.array_split(np.arange(len(rank)), 1 + count.sum() // _CORNERS_AT_ONCE):
            index, entry = spans(first[positions.state[part]], count[part])
            fits = (corners[entry] <= positions.levels[part[index]]).all(axis=1)
            np.minimum.at(rank, part[index[fits]], order[entry[fits]])
        return rank

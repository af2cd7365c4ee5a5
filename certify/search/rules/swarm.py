"""Finds a play that fails where exact sets are too intricate to finish. Finding none proves nothing.

A few slabs of the doomed sets are followed backwards, and thousands of plays forwards. Each side is only a sample, but
the two are likely to meet somewhere. The samples come from a fixed seed.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.integers import Array, Vector, exact, magnitude, spans, widened
from arena.pieces import hull_of, leaf_at
from arena.scheduling import Search
from certify.search.rules.closure import Closure, Path
from certify.search.rules.shortest import Way
from certify.search.rules.space import Space

_FIRST_SLABS, _FIRST_WIDTH = 4, 32  # of a doomed set, and plays that a place keeps; both double with each try
_MOST_PLAYS, _MOST_KEPT = 50_000, 10_000_000  # at one step, and at all steps together
_LAYER_EFFORT, _PLAY_EFFORT = 20_000, 100


class _Layer(NamedTuple):
    """A row for each play after some moves."""

    place: Array
    levels: Array
    before: Array  # its row in the layer before
    move: Array  # its last, as an index into `Swarm.moves`


def from_both_ends(space: Space) -> Search[Way]:
    for power in count():
        doomed, spent = Closure(space, space.failing), 0
        for effort in doomed.sweep(most=_FIRST_SLABS << power):
            yield effort
            if (spent := spent + effort) > 2 * efforts.BACKWARDS_A_MOVE * len(space.places.tail) << power:
                break
        swarm, kept = Swarm(space, power), 0
        for _ in range((500 + len(space.moves) // 2) << power // 2):
            layer = swarm.layers[-1]
            positions = list(zip(layer.place.tolist(), map(tuple, layer.levels.tolist()), strict=True))
            for row, (place, levels) in enumerate(positions):
                if leaf_at(doomed.sets[place], levels):
                    root, first, path = swarm.way(row)
                    yield root, first, path + doomed.way(place, levels)
                    return
            yield _LAYER_EFFORT + _PLAY_EFFORT * len(positions)
            if (kept := kept + len(positions)) > _MOST_KEPT:
                break
            swarm.advance(positions)


class Swarm:
    """Many plays, a step at a time. Each place keeps those with extreme levels, and a random sample of the others."""

    def __init__(self, space: Space, power: int) -> None:
        self.space, self._width, self._random = space, _FIRST_WIDTH << power, np.random.default_rng(power)
        self.moves = [move for moves in space.moves for move in moves]
        self._first = np.cumsum([0, *map(len, space.moves)])
        self._head = np.array([move.head for move in self.moves], dtype=np.int64)
        low, high = (
            exact(ends).reshape(-1, len(space.tops))
            for ends in zip(*((m.low, m.high) for m in self.moves), strict=True)
        )
        self._low, self._spread = low, (high - low) * ~np.array(space.monotone)
        self._tops = widened(exact(space.tops), 1024 * (max(space.tops, default=0) + magnitude(low) + magnitude(high)))
        least, most = (np.tile(exact(end), (len(space.roots), 1)) for end in hull_of(space.start, space.tops))
        row, extra = self._picked((most - least) * ~np.array(space.monotone))
        self.layers = [_Layer(np.array(space.roots)[row], (least[row] + extra).astype(self._tops.dtype), row, row)]

    def _picked(self, spread: Array) -> tuple[Array, Array]:
        """Extra amounts to try, with the row of each: none, and where a row has a range, its most and a random one."""
        varying = np.flatnonzero(spread.any(axis=1))
        ends = spread[varying].astype(self._tops.dtype)
        between = (ends + 1) * self._random.integers(0, 1024, ends.shape) // 1024
        return np.concatenate([np.arange(len(spread)), varying, varying]), np.vstack([0 * spread, ends, between])

    def advance(self, positions: Sequence[tuple[int, Vector]]) -> None:
        layer, moves = self.layers[-1], self.moves
        before, move = spans(self._first[layer.place], self._first[layer.place + 1] - self._first[layer.place])
        is_taken = [
            leaf_at(moves[at].guard, positions[row][1]) for row, at in zip(before.tolist(), move.tolist(), strict=True)
        ]
        before, move = before[is_taken], move[is_taken]
        row, extra = self._picked(self._spread[move])
        levels = np.minimum(layer.levels[before[row]] + self._low[move[row]] + extra, self._tops)
        self.layers.append(self._thinned(_Layer(self._head[move[row]], levels, before[row], move[row])))

    def _thinned(self, layer: _Layer) -> _Layer:
        key = layer.place
        for column in layer.levels.T:
            key = key * 1_000_003 + (column % (1 << 61)).astype(np.int64)
        rows = np.unique(key, return_index=True)[1]
        _, place, crowd = np.unique(layer.place[rows], return_inverse=True, return_counts=True)
        is_kept = self._random.random(len(rows)) * crowd[place] < min(self._width, _MOST_PLAYS // max(1, len(crowd)))
        for column in layer.levels[rows].T if not is_kept.all() else ():
            for signed in (column, -column):
                least, extreme = np.full(len(crowd), signed.max()), np.zeros(len(crowd), dtype=np.int64)
                np.minimum.at(least, place, signed)
                at = np.flatnonzero(signed == least[place])
                extreme[place[at]] = at
                is_kept[extreme] = True
        return _Layer(*(column[rows[is_kept]] for column in layer))

    def way(self, row: int, step: int = -1) -> Way:
        """The way of the play in this row of the layer after so many steps."""
        path: Path = []
        for layer in self.layers[step:0:-1]:
            path.append((self.moves[layer.move[row]], tuple(layer.levels[row].tolist())))
            row = layer.before[row]
        return int(self.layers[0].place[row]), tuple(self.layers[0].levels[row].tolist()), path[::-1]

"""The capped game with priorities: Zielonka's recursion on upward-closed sets of credits.

A subgame is a pair of regions, won ⊆ hope. Its positions are the credits in hope but not in won.
Both attractors keep regions upward closed, so no dimension is added for the priorities.

The log orders the winning credits so that a strategy can be read off it. From a credit that an attractor
added, the controller can step to an earlier entry. From one with a subgame's even least priority, he can
step to any entry up to the end of that subgame. So the earliest entry on a cycle has its least priority.
"""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from arena.integers import Array, Vector
from solver.board import Board
from solver.engine import Engine, Region
from solver.recursion import Recursive, unwound


@dataclass(frozen=True)
class Entries:
    """Winning credits. From entry i the controller can always step to an entry before limit[i]."""

    state: Array
    credit: Array
    limit: Array


class FixedPoint(Generic[Region]):
    """The winning credits of every state. If the watched state has none, those of the others may be unfinished."""

    def __init__(self, engine: Engine[Region], board: Board, watched: int = -1) -> None:
        self.engine, self.priority, self.watched = engine, board.priority, watched
        self.nothing, hope = engine.uniform(False), engine.uniform(True)
        self._logging = False
        self._blocks: list[tuple[int, int, int]] = []  # first entry, end of the least priority's, end of the subgame's
        engine.shrink(hope, self.nothing, np.arange(board.size), watched)
        self.region = unwound(self._solve(self.nothing, hope, outermost=True)) if board.has_parity else hope

    def front(self, state: int) -> list[Vector]:
        self.engine.record(self.region, self.nothing, np.array([state]))
        return sorted(map(tuple, self.engine.truncate(0)[:, 1:].tolist()))

    def winning_states(self) -> Array:
        return self.engine.differing(self.nothing, self.region)

    def corners(self) -> Array:
        """The minimal credits of all states, each a row of a state and a credit."""
        self.engine.record(self.region, self.nothing, np.arange(len(self.priority)))
        return self.engine.truncate(0)

    def entries(self) -> Entries:
        """Runs the recursion again with the log on. Starting from the answer, it has little to discard."""
        self._logging, self._blocks = True, []
        unwound(self._solve(self.nothing, self.region))
        rows = self.engine.truncate(0)
        limit = np.arange(len(rows))
        for first, last, end in self._blocks:
            limit[first:last] = end
        return Entries(rows[:, 0].astype(np.int64), rows[:, 1:], limit)

    def _solve(self, won: Region, hope: Region, outermost: bool = False) -> Recursive[Region]:
        engine = self.engine
        while len(states := engine.differing(won, hope)):
            if outermost and self.watched >= 0 and self.watched not in engine.differing(self.nothing, hope):
                return hope
            priority = self.priority[states]
            odd = priority.min() % 2
            top = states[priority < priority.min(where=priority % 2 != odd, initial=priority.max() + 1)]
            if odd:
                avoiding = engine.patched(hope, won, top)
                engine.shrink(avoiding, won, top)
                found = yield self._solve(won, avoiding)
                if not len(gained := engine.differing(won, found)):
                    return won
                won = engine.patched(won, found, gained)
                engine.grow(won, hope, gained, self._logging)
                continue
            first, blocks = engine.log_size(), len(self._blocks)
            if self._logging:
                engine.record(hope, won, top)
            last, attracted = engine.log_size(), engine.patched(won, hope, top)
            engine.grow(attracted, hope, top, self._logging)
            found = yield self._solve(attracted, hope)
            if not len(lost := engine.differing(found, hope)):
                self._blocks.append((first, last, engine.log_size()))
                return hope
            engine.truncate(first)
            del self._blocks[blocks:]
            hope = engine.patched(hope, found, lost)
            engine.shrink(hope, won, lost)
        return won

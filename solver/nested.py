"""The capped game with priorities: Zielonka's recursion on upward-closed sets of credits.

A subgame is a pair of regions, won ⊆ hope. Its positions are the credits in hope but not in won.
Both attractors keep regions upward closed, so no dimension is added for the priorities.

The log orders the winning credits so that a strategy can be read off it. From a credit that an attractor
added, player 1 can step to an earlier entry. From one with a subgame's even least priority, it can
step to any entry up to the end of that subgame. So the earliest entry on a cycle has its least priority.
"""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from arena.integers import Array, exact
from solver.board import Board
from solver.engine import Engine, Region, Sought
from solver.recursion import Recursive, unwound


@dataclass(frozen=True)
class Entries:
    """Winning credits. From entry i player 1 can always step to an entry before limit[i]."""

    state: Array
    credit: Array
    limit: Array
    edge: Array  # the position of the edge by which it must do so, or −1 if any will do

    def then(self, later: "Entries") -> "Entries":
        return Entries(
            np.append(self.state, later.state),
            np.vstack([self.credit, later.credit]),
            np.append(self.limit, later.limit + len(self.state)),
            np.append(self.edge, later.edge),
        )


class Nested(Generic[Region]):
    """The recursion, and the log that it leaves while `logging` is set."""

    def __init__(self, engine: Engine[Region], board: Board, logging: bool) -> None:
        self.engine = engine
        self.priority = board.priority
        self.logging = logging
        self._blocks: list[tuple[int, int, int]] = []  # (first entry, end of its least priority, its end)

    def holds(self, region: Region, watch: Sought) -> bool:
        return bool(watch and self.engine.holds(region, exact([watch]))[0])

    def solved(self, won: Region, hope: Region, needed: Sought = None, enough: Sought = None) -> Region:
        """The credits that player 1 wins.

        It may stop with only a part of them, once `needed` is lost or `enough` is won.
        """
        return unwound(self._solve(won, hope, needed, enough))

    def entries(self) -> Entries:
        """Takes all entries out of the log, and returns them."""
        rows = self.engine.truncate(0)
        limit = np.arange(len(rows))
        for first, last, end in self._blocks:
            limit[first:last] = end
        self._blocks = []
        return Entries(rows[:, 0].astype(np.int64), rows[:, 1:], limit, np.full(len(rows), -1))

    def _solve(self, won: Region, hope: Region, needed: Sought = None, enough: Sought = None) -> Recursive[Region]:
        engine = self.engine
        while len(states := engine.differing(won, hope)):
            if self.holds(won, enough) or (needed and not self.holds(hope, needed)):
                return won
            priority = self.priority[states]
            odd = priority.min() % 2
            top = states[priority < priority.min(where=priority % 2 != odd, initial=priority.max() + 1)]
            if odd:
                avoiding = engine.patched(hope, won, top)
                engine.shrink(avoiding, won, top)
                found = yield self._solve(won, avoiding)
                gained = engine.differing(won, found)
                if not len(gained):
                    return won
                won = engine.patched(won, found, gained)
                engine.grow(won, hope, gained, self.logging, enough)
            else:
                found = yield self._visiting(won, hope, top)
                lost = engine.differing(found, hope)
                if not len(lost):
                    return hope
                hope = engine.patched(hope, found, lost)
                engine.shrink(hope, won, lost)
        return won

    def _visiting(self, won: Region, hope: Region, top: Array) -> Recursive[Region]:
        """What player 1 wins if reaching a state of `top` wins.

        The log keeps these entries only if that is all of `hope`.
        """
        engine = self.engine
        first = engine.log_size()
        blocks = len(self._blocks)
        if self.logging:
            engine.record(hope, won, top)
        last = engine.log_size()
        attracted = engine.patched(won, hope, top)
        engine.grow(attracted, hope, top, self.logging)
        found = yield self._solve(attracted, hope)
        if not self.logging:
            return found
        if len(engine.differing(found, hope)):
            engine.truncate(first)
            del self._blocks[blocks:]
        else:
            self._blocks.append((first, last, engine.log_size()))
        return found

"""Asks the solver about one cap after another, and keeps what the last win has shown."""

from operator import le

from arena.claim import Credit
from arena.integers import Vector
from arena.machine import Machine
from arena.prepared import Prepared
from solver.capped import Capped, Scaled
from solver.engine import Effort
from solver.reachable import reachable_part


class Probes:
    """Decides whether a game's credit wins under caps, without proof. All probes draw on `effort`."""

    def __init__(self, game: Prepared, memory: int, effort: Effort, threads: int) -> None:
        self.scaled, self.effort = Scaled(reachable_part(game)), effort
        self._credit = game.claim.credit or (None,) * len(game.dimensions)
        self._memory, self._threads = memory, threads
        self._won: tuple[Vector, Capped] | None = None  # the last caps that won, with their fixed point
        self.width = 0  # the number of minimal credits under those caps

    def wins(self, caps: Vector) -> bool:
        if self._won and all(map(le, caps, self._won[0])) and self._won[1].can_lower(caps):
            capped = self._won[1]
            wins = capped.lower(caps, self._credit)
        else:
            self.forget()
            capped = Capped(self.scaled, caps, self._memory, threads=self._threads, effort=self.effort)
            wins = capped.wins(self._credit)
        if wins:
            self._won, self.width = (caps, capped), len(capped.front)
        return wins

    def machine(self, caps: Vector, credit: Credit) -> Machine:
        """A machine for caps and a credit that are known to win."""
        if not self._won or self._won[0] != caps:
            self.wins(caps)
        assert self._won
        machine = self._won[1].machine(credit)
        self.forget()  # the fixed point now has its log, which is as large as a proof
        return machine

    def forget(self) -> None:
        """Frees the fixed point, which may be most of the memory."""
        self._won = None

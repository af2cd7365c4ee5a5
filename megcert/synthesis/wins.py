"""The search for a controller."""

from collections.abc import Iterator

from arena import efforts
from arena.machine import Machine
from arena.prepared import Prepared
from arena.units import largest_text
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.engine import Effort
from solver.reachable import reachable_part


def controllers(game: Prepared, memory: int, paced: bool = False) -> Iterator[Machine | None]:
    """Yields None for each cap that fails, then a machine.

    If `paced`, it yields None only for each fourfold of its effort, which is how the opponent's rounds grow.
    """
    scaled, effort, due = Scaled(reachable_part(game)), Effort(), efforts.FIRST_TURN
    for caps in scaled.rising_caps(game.claim.cap):
        announce(f"looking for a controller at cap {largest_text(game, caps)}")
        capped = Capped(scaled, caps, memory, effort=effort)
        machine = capped.machine(game.credit) if capped.wins(game.credit) else None
        del capped  # its tables may be most of the memory
        effort.spend(efforts.FIRST_TURN // 3)
        if machine or not paced or effort.used >= due:
            due *= 4
            yield machine

"""The search for a controller."""

from collections.abc import Iterator

from arena.machine import Machine
from arena.prepared import Prepared
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.reachable import reachable_part


def controllers(game: Prepared, memory: int) -> Iterator[Machine | None]:
    """Yields None for each cap that fails, then a machine."""
    scaled = Scaled(reachable_part(game))
    for caps in scaled.rising_caps(game.claim.cap):
        announce(f"looking for a controller at cap {max(caps, default=0)}")
        capped = Capped(scaled, caps, memory)
        machine = capped.machine(game.credit) if capped.wins(game.credit) else None
        del capped  # its tables may be most of the memory
        yield machine

"""The searches for either player's strategy against any credit, in a form in which they can take turns."""

from itertools import count

from arena import efforts
from arena.machine import Machine
from arena.prepared import Prepared
from arena.scheduling import Charged, Search, in_turns, result_of
from arena.units import largest_text
from megcert.synthesis.counters import Found, alone, is_one_player, steering
from megcert.synthesis.losses import memoryless_opponents
from megcert.synthesis.rewriting import is_rewritten
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.engine import Effort, TooMuchEffort

_ENTRY_EFFORT = 1_000  # the effort of turning one winning credit into memory, and proving it


def machines(game: Prepared, memory: int) -> Search[Machine]:
    """Looks for a controller at ever larger caps.

    Each try yields its allowance of effort before it starts. If that runs out, the try begins again with twice as much.
    """
    scaled, allowed = Scaled(game), efforts.FIRST_MACHINE + 100 * len(game.source)
    for caps in scaled.rising_caps(game.claim.cap):
        while True:
            yield allowed
            announce(f"looking for a controller at cap {largest_text(game, caps)}")
            try:
                machine = _machine_at(scaled, caps, memory, effort := Effort(allowed))
                break
            except TooMuchEffort:
                allowed *= 2
            except MemoryError:  # the other searches need little
                return
        yield machine or efforts.FIRST_MACHINE // 4 + effort.used - allowed


def _machine_at(scaled: Scaled, caps: tuple[int, ...], memory: int, effort: Effort) -> Machine | None:
    capped, credit = Capped(scaled, caps, memory, effort=effort), scaled.game.credit
    if not capped.wins(credit):
        return None
    effort.spend(_ENTRY_EFFORT * len(capped.entries.state))
    return capped.machine(credit)


def candidate_effort(game: Prepared, number: int) -> int:
    """The effort of trying the opponent's candidate with this number, counted from 1."""
    return min(number, 10) * (2_000_000 + 1_000 * len(game.source))


def opponents(game: Prepared) -> Search[Machine]:
    search = memoryless_opponents(game)
    for number in count(1):
        yield candidate_effort(game, number)
        found = next(search, False)
        if isinstance(found, Machine):
            yield found
        if found is not None:
            return


def quickest(game: Prepared, memory: int) -> Search[Found]:
    """Looks for the winner's strategy, of whichever kind is found first. The claim must leave the credit free."""
    if is_rewritten(game):  # only a machine can be brought back to the user's game
        yield from in_turns(opponents(game), machines(game, memory))
    elif is_one_player(game):
        yield alone(game)
    else:
        yield from in_turns(steering(game), Charged(opponents(game), 3), Charged(machines(game, memory), 3))


def smaller(game: Prepared, found: Found, memory: int, most: int) -> Found:
    """A machine in place of a controller with counters, if one comes with little effort."""
    if isinstance(found, Machine):
        return found
    return result_of(machines(game, memory), most) or found

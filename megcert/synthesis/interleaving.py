"""Searches that take turns by the effort they have spent. Effort is counted, not timed, so the result is repeatable."""

from collections.abc import Iterator
from itertools import count
from typing import TypeVar

from arena import efforts
from arena.machine import Machine
from arena.prepared import Prepared
from megcert.synthesis.counters import Found, alone, is_one_player, steering
from megcert.synthesis.losses import memoryless_opponents
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.engine import Effort, TooMuchEffort

T = TypeVar("T")
Search = Iterator[int | T]  # it yields efforts, in units of about ten nanoseconds, and then perhaps a result

_ENTRY_EFFORT = 1_000  # of turning one winning credit into memory, and proving it


def in_turns(*searches: Search[T]) -> Search[T]:
    """Always advances the search that has spent least, and yields the first result."""
    spent = dict.fromkeys(searches, 0)
    while spent:
        search = min(spent, key=spent.__getitem__)
        step = next(search, None)
        if step is None:
            del spent[search]
        elif isinstance(step, int):
            spent[search] += step
            yield step
        else:
            yield step
            return


def charged(search: Search[T], rate: int = 1, first: int = 0) -> Search[T]:
    """The search with each effort multiplied by `rate`, after an effort of `first`. A negative one is a head start."""
    yield first
    for step in search:
        yield step * rate if isinstance(step, int) else step


def result_of(search: Search[T], most: int | None = None) -> T | None:
    """None if the search ends without one, or spends more than `most`."""
    spent = 0
    for step in search:
        if not isinstance(step, int):
            return step
        spent += step
        if most is not None and spent > most:
            break
    return None


def machines(game: Prepared, memory: int) -> Search[Machine]:
    """Controllers at rising caps. A try is paid for in advance, and begun again with twice as much if that runs out."""
    scaled, allowed = Scaled(game), efforts.FIRST_MACHINE + 100 * len(game.source)
    for caps in scaled.rising_caps():
        while True:
            yield allowed
            announce(f"looking for a controller at cap {max(caps, default=0)}")
            try:
                machine = _machine_at(scaled, caps, memory, effort := Effort(allowed))
                break
            except TooMuchEffort:
                allowed *= 2
            except MemoryError:  # the other searches need little
                return
        yield machine or efforts.FIRST_MACHINE // 4 + effort.used - allowed


def _machine_at(scaled: Scaled, caps: tuple[int, ...], memory: int, effort: Effort) -> Machine | None:
    capped, credit = Capped(scaled, caps, memory, effort=effort), (None,) * len(caps)
    if not capped.wins(credit):
        return None
    effort.spend(_ENTRY_EFFORT * len(capped.entries.state))
    return capped.machine(credit)


def candidate_effort(game: Prepared, number: int) -> int:
    """Of trying the opponent's candidate with this number, counted from 1."""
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
    """The winner's strategy of whichever kind comes first. The claim leaves the credit free."""
    if is_one_player(game):
        yield alone(game)
    else:
        yield from in_turns(steering(game), charged(opponents(game), 3), charged(machines(game, memory), 3))


def smaller(game: Prepared, found: Found, memory: int, most: int) -> Found:
    """A machine in place of a controller with counters, if one comes with little effort."""
    if isinstance(found, Machine):
        return found
    return result_of(machines(game, memory), most) or found
